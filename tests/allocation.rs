//! Layouts, copies, the probe and the lossy codec allocate nothing.

use std::hint::black_box;

use agx_swizzle::{
    Conversion, Error, FileOrder, Format, Job, Pitch, Platform, Region, StorePolicy, Surface,
    TextureDesc, lossy, probe, shader,
};

const POOLED: Pitch = Pitch::TIGHT.at(0, 0);

fn allocations(work: impl FnOnce(&mut [u8], &mut [u8]) -> Result<(), Error>) -> u64 {
    let (mut linear, mut tiled) = (vec![0; 4 << 20], vec![0; 4 << 20]);
    allocation_counter::measure(|| work(&mut linear, &mut tiled).unwrap()).count_total
}

#[test]
fn the_counter_counts() {
    let copy = |linear: &mut [u8], _: &mut [u8]| {
        black_box(linear.to_vec());
        Ok(())
    };
    assert_eq!(allocations(copy), 1);
}

#[test]
fn layouts_and_copies() {
    for format in [Format::R8, Format::RG8, Format::RGBA8, Format::BC1, Format::ASTC_5X4] {
        for policy in [StorePolicy::Auto, StorePolicy::Prefetched, StorePolicy::Streaming] {
            let copies = |linear: &mut [u8], tiled: &mut [u8]| {
                let desc = TextureDesc::cube(format, 200, 1).full_mip_chain();
                let layout = desc.layout(Platform::MACOS_27)?.with_store_policy(policy);
                let region = Region::new(20, 20, 160, 100).slices(1..4);
                layout.swizzle(region, linear, POOLED, tiled)?;
                layout.unswizzle_job(region, tiled, linear, POOLED)?.split(3).for_each(Job::run);
                layout.swizzle_texture(FileOrder::Dds, &linear[..layout.linear_size()], tiled)?;
                layout.unswizzle_texture(
                    FileOrder::JoinedLevels,
                    tiled,
                    &mut linear[..layout.linear_size()],
                )?;
                black_box((layout.coord(777), shader::Params::new(&layout, 1, 2)?));
                Surface::new("z0 y0 x1 x0".parse()?, 4, [200, 200, 4])?
                    .swizzle(region, linear, POOLED, tiled)
            };
            assert_eq!(allocations(copies), 0);
        }
    }
}

#[test]
fn views_and_conversions() {
    let operations = |source: &mut [u8], tiled: &mut [u8]| {
        let layout =
            TextureDesc::d2(Format::RGBA8, 200, 200).mip_levels(2).layout(Platform::MACOS_27)?;
        let layout = layout.with_conversion(Conversion::new().add_alpha(1).swap_red_blue())?;
        for mut level in layout.level_views_mut(tiled)? {
            level.swizzle(&source[..level.linear_size()], Pitch::TIGHT.bottom_up())?;
            level.fill(&[7u32])?;
            let mut part = level.part(Region::new(0, 0, 90, 90))?;
            part.copy_from(&layout.view(Region::new(0, 0, 90, 90), source)?)?;
            part.copy_from(&layout.view(Region::new(1, 1, 90, 90), source)?)?;
            level.bands(7).try_for_each(|mut band| band.swizzle(source, POOLED))?;
        }
        layout.copy_within(Region::new(0, 0, 90, 90), Region::new(91, 1, 90, 90), tiled)
    };
    assert_eq!(allocations(operations), 0);
}

#[test]
fn the_probe() {
    let probe = |linear: &mut [u8], tiled: &mut [u8]| {
        let layout = probe::TEXTURES[0].desc().layout(Platform::KNOWN[4])?;
        probe::Pattern::new(layout.desc())?.write(0, linear)?;
        layout.swizzle_level(0, &linear[..layout.linear_size()], tiled)?;
        probe::infer(&[&tiled], [160, 96], 4)?;
        probe::identify(&[&tiled]).map(drop)
    };
    assert_eq!(allocations(probe), 0);
}

#[test]
fn the_lossy_codec() {
    let codec = |pixels: &mut [u8], memory: &mut [u8]| {
        pixels.iter_mut().zip(0u32..).for_each(|(pixel, n)| *pixel = (n % 7 * (n / 999)) as u8);
        let (layout, region) =
            (lossy::Layout::new(TextureDesc::d2(Format::R8, 100, 60))?, Region::new(8, 4, 40, 40));
        layout.encode(pixels, POOLED, memory)?;
        layout.update(region, pixels, POOLED, memory)?;
        layout.decode(region, memory, pixels, POOLED)
    };
    assert_eq!(allocations(codec), 0);
}
