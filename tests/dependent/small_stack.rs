//! Every kind of copy on a small stack. `.ci/steps/debug-build` builds this as a dependent's debug
//! build, which our own profiles do not reach.

use agx_swizzle::{
    Conversion, Error, FileOrder, Format, Pitch, Platform, Region, StorePolicy, TextureDesc,
};

/// The README's promise.
const STACK_BYTES: usize = 48 << 10;

fn copy_every_way(
    format: Format,
    policy: StorePolicy,
    conversion: Conversion,
) -> Result<(), Error> {
    let layout = TextureDesc::d2(format, 2100, 140).full_mip_chain().layout(Platform::MACOS_27)?;
    let Ok(layout) = layout.with_store_policy(policy).with_conversion(conversion) else {
        assert!(format.element_bytes() < 4);
        return Ok(());
    };
    let linear = vec![7u8; layout.linear_size()];
    let (mut tiled, mut back) = (vec![0u8; layout.size()], vec![0u8; linear.len()]);
    layout.swizzle_texture(FileOrder::Dds, &linear, &mut tiled)?;

    let (ragged, source) = (Region::new(3, 5, 2090, 130), tiled.clone());
    let mut view = layout.view_mut(ragged, &mut tiled)?;
    view.fill(&[1u8; 16][..format.element_bytes()])?;
    view.copy_from(&layout.view(Region::new(0, 0, 2090, 130), &source)?)?;
    view.swizzle(&linear, Pitch::TIGHT.at(0, 0))?;
    layout.copy_within(Region::new(3, 5, 900, 99), Region::new(1000, 6, 900, 99), &mut tiled)?;
    layout.unswizzle_job(ragged, &tiled, &mut back, Pitch::TIGHT.at(0, 0))?.run();
    layout.unswizzle_texture(FileOrder::Dds, &tiled, &mut back)?;
    assert!(back == linear);
    Ok(())
}

fn main() {
    for element_bytes in [1, 2, 4, 8, 16] {
        let format = Format::uncompressed(element_bytes).unwrap();
        for policy in [StorePolicy::Auto, StorePolicy::Prefetched, StorePolicy::Streaming] {
            for conversion in [Conversion::new(), Conversion::new().add_alpha(1)] {
                let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
                let copies = thread.spawn(move || copy_every_way(format, policy, conversion));
                copies.unwrap().join().unwrap().unwrap();
            }
        }
    }
    println!("every copy ran in {STACK_BYTES} bytes of stack");
}
