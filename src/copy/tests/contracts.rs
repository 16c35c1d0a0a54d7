//! Code inside the crate that breaks a contract is stopped before it touches a byte.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::rect_of;
use crate::copy::cpu::portable::Portable;
use crate::copy::cpu::vector::Vector;
use crate::copy::data::rect::Rect;
use crate::copy::kernels::few_elements::FewElements;
use crate::copy::kernels::row_access::Unconverted;
use crate::copy::kernels::row_pairs::RowPairs;
use crate::copy::kernels::runs::Runs;
use crate::copy::kernels::streamed_unswizzle::StreamedUnswizzle;
use crate::copy::kernels::whole_lines::Lines;
use crate::copy::kernels::whole_tiles::WholeTiles;
use crate::copy::{ViewMut, copy_levels};
use crate::{FileOrder, Format, Platform, Region, TextureDesc, TextureLayout};

/// Its tiles are 64×64 texels, its patches 8×4, and its runs 8 bytes.
fn rgba8() -> TextureLayout {
    TextureDesc::d2(Format::RGBA8, 128, 128).mip_levels(2).layout(Platform::MACOS_27).unwrap()
}

fn panics(work: impl FnOnce()) -> bool {
    catch_unwind(AssertUnwindSafe(work)).is_err()
}

/// Whether `kernel` refuses the area, in tiled memory that starts `skip_bytes` past a line.
fn refuses(
    kernel: unsafe fn(&Rect<'_>),
    [x, y, width, height]: [u32; 4],
    skip_bytes: usize,
) -> bool {
    let layout = rgba8();
    let [mut tiled, mut linear] = [(); 2].map(|()| vec![0u128; layout.size()]);
    let mut rect = rect_of(&layout, Region::new(x, y, width, height));
    rect.tiled = tiled.as_mut_ptr().cast::<u8>().wrapping_add(skip_bytes);
    rect.linear.rows.start = linear.as_mut_ptr().cast();
    rect.linear.rows.pitch_bytes = 1024;
    // SAFETY: both buffers are many times the size of the texture, and `Portable` does not stream.
    panics(|| unsafe { kernel(&rect) })
}

#[test]
fn each_kernel_takes_its_own_shape_and_refuses_another() {
    let kernels: [(unsafe fn(&Rect<'_>), _, _); 6] = [
        (Portable::enter::<FewElements<4, true>>, [1, 1, 6, 6], [1, 1, 7, 6]),
        (Portable::enter::<RowPairs<8, true>>, [1, 1, 9, 9], [1, 1, 9, 0]),
        (Portable::enter::<Runs<8, true>>, [1, 1, 9, 9], [1, 1, 0, 9]),
        (Portable::enter::<Lines<Unconverted, 8, true, false, false>>, [8, 4, 8, 4], [8, 2, 8, 4]),
        (Portable::enter::<StreamedUnswizzle<8>>, [8, 4, 8, 4], [4, 4, 8, 4]),
        (Portable::enter::<WholeTiles<true, false>>, [64, 0, 64, 64], [64, 0, 64, 32]),
    ];
    for (kernel, right, wrong) in kernels {
        assert_eq!([right, wrong].map(|area| refuses(kernel, area, 0)), [false, true], "{wrong:?}");
    }
}

#[test]
fn a_kernel_refuses_another_tiling() {
    let area = [0, 0, 16, 8];
    assert!(refuses(Portable::enter::<FewElements<8, true>>, [0, 0, 2, 2], 0));
    assert!(refuses(Portable::enter::<RowPairs<4, true>>, area, 0));
    assert!(refuses(Portable::enter::<Runs<16, true>>, area, 0));
    assert!(refuses(Portable::enter::<Lines<Unconverted, 16, true, false, false>>, area, 0));
}

#[test]
fn streaming_needs_alignment_on_x86_alone() {
    let lines = Portable::enter::<Lines<Unconverted, 8, true, true, false>>;
    for kernel in [lines, Portable::enter::<WholeTiles<true, true>>] {
        let refused = [16, 8].map(|skip_bytes| refuses(kernel, [0, 0, 64, 64], skip_bytes));
        assert_eq!(refused, [false, cfg!(target_arch = "x86_64")]);
    }
}

#[test]
fn levels_that_overlap_or_lie_outside_their_data_are_stopped() {
    let layout = rgba8();
    let (top, mut tiled) = (layout.top().unwrap(), vec![0u8; layout.size()]);
    for (order, is_stopped) in [([0, 1], false), ([1, 1], true)] {
        let levels = order.map(|level| layout.images()[level]).into_iter();
        let views = ViewMut::of_levels(top, levels, &mut tiled).unwrap();
        assert_eq!(panics(|| views.for_each(drop)), is_stopped);
    }
    let (levels, too_few_bytes) = (layout.file_levels(FileOrder::Dds), layout.linear_size() - 1);
    let linear = vec![0u8; too_few_bytes];
    assert!(panics(|| _ = copy_levels::<true>(top, levels, too_few_bytes, &linear, &mut tiled)));
}
