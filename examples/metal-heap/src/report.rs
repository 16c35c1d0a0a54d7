//! The checks, each a line of the report.

use std::path::Path;
use std::process::Command;

use agx_swizzle::Backend;
use anstream::println;
use anyhow::{Context, Result, ensure};
use objc2_metal::MTLPixelFormat as Pixel;

use crate::metal::Gpu;
use crate::shape::{Kind, Shape};
use crate::timing::Memory;
use crate::{captures, routes, shaders, timing};

/// How the names of the timed checks start.
const TIMED: &str = "time";

type Check = Box<dyn Fn(&Gpu, Option<&Path>) -> Result<String>>;

fn checks() -> Vec<(String, Check)> {
    let mut all: Vec<(String, Check)> = vec![
        (
            "device".into(),
            Box::new(|gpu, _| Ok(format!("{}, {}", gpu.describe(), Backend::current()))),
        ),
        ("platform".into(), Box::new(|gpu, _| Ok(gpu.uploader.platform()?.to_string()))),
        ("tiling".into(), Box::new(captures::probe)),
        ("scatter kernel".into(), Box::new(|gpu, _| shaders::scatter(gpu))),
        ("raw lossless write".into(), Box::new(|gpu, _| shaders::raw_lossless(gpu))),
        ("BC1 513x300".into(), Box::new(|gpu, _| shaders::disputed(gpu))),
        ("load_direct".into(), Box::new(|gpu, _| routes::load_direct(gpu))),
        ("heap lifetime".into(), Box::new(|gpu, _| routes::heap_lifetime(gpu))),
        ("load".into(), Box::new(|gpu, _| routes::load(gpu))),
        ("blit".into(), Box::new(|gpu, _| routes::blit(gpu))),
        ("new_texture_in".into(), Box::new(|gpu, _| routes::new_texture_in(gpu))),
        ("view_mut".into(), Box::new(|gpu, _| routes::view_mut(gpu))),
    ];
    let mips = |format, kind, width, height| Shape::new(format, kind, [width, height]).with_mips();
    for (name, shape) in [
        ("R8", mips(Pixel::R8Unorm, Kind::Image, 300, 200)),
        ("RG8", mips(Pixel::RG8Unorm, Kind::Image, 300, 200)),
        ("RGBA8", mips(Pixel::RGBA8Unorm, Kind::Image, 1000, 600)),
        ("RGBA16", mips(Pixel::RGBA16Unorm, Kind::Image, 129, 257)),
        ("RGBA32", mips(Pixel::RGBA32Float, Kind::Image, 100, 33)),
        ("EAC R11", mips(Pixel::EAC_R11Unorm, Kind::Image, 100, 33)),
        ("ETC2 RGBA8", mips(Pixel::EAC_RGBA8, Kind::Image, 1000, 600)),
        ("ASTC 6x5", mips(Pixel::ASTC_6x5_LDR, Kind::Image, 67, 300)),
        ("BC1", mips(Pixel::BC1_RGBA, Kind::Image, 100, 33)),
        ("BC7", mips(Pixel::BC7_RGBAUnorm, Kind::Image, 1000, 600)),
        // This takes 3,086,080 bytes by our rule, and 3,102,464 by Mesa's.
        ("BC7 996x2100", mips(Pixel::BC7_RGBAUnorm, Kind::Image, 996, 2100)),
        ("array", mips(Pixel::RGBA8Unorm, Kind::Array(3), 130, 70)),
        ("cube", mips(Pixel::RGBA8Unorm, Kind::Cube, 63, 63)),
        ("volume", mips(Pixel::RGBA8Unorm, Kind::Volume(33), 70, 20)),
    ] {
        all.push((
            format!("shader reads {name}"),
            Box::new(move |gpu, _| shaders::swizzled(gpu, shape)),
        ));
    }
    for (name, format) in [("RGBA8", Pixel::RGBA8Unorm), ("ASTC 4x4", Pixel::ASTC_4x4_LDR)] {
        for side in [32, 64, 128, 256, 512, 1024, 2048] {
            let shape = mips(format, Kind::Image, side, side);
            for (suffix, memory) in [("", Memory::New), (" reused", Memory::UsedAgain)] {
                all.push((
                    format!("{TIMED} {name} {side}{suffix}"),
                    Box::new(move |gpu, _| timing::routes(gpu, shape, memory)),
                ));
            }
        }
    }
    for (name, format) in
        [("r8", Pixel::R8Unorm), ("rg8", Pixel::RG8Unorm), ("rgba8", Pixel::RGBA8Unorm)]
    {
        for (content, paint) in captures::CONTENTS {
            let name = format!("lossy-{name}-{content}");
            all.push((
                name.clone(),
                Box::new(move |gpu, folder| captures::lossy(gpu, folder, &name, format, paint)),
            ));
        }
    }
    all
}

/// Each check gets a process of its own, since Metal aborts on what it dislikes and the rest of
/// the report is then worth the most. Metal's validation is on, unless the check is timed.
pub fn run_all(folder: Option<&Path>) -> Result<()> {
    if let Some(folder) = folder {
        std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
    }
    let mut failures = 0;
    for (name, _) in checks() {
        let save = folder.into_iter().flat_map(|folder| [Path::new("--save"), folder]);
        let child = Command::new(std::env::current_exe()?)
            .args(["--only", &name])
            .args(save)
            .env("MTL_DEBUG_LAYER", if name.starts_with(TIMED) { "0" } else { "1" })
            .output()?;
        let [out, err] = [&child.stdout, &child.stderr].map(|it| String::from_utf8_lossy(it));
        if child.status.success() {
            println!("{name:26} {}", out.trim());
        } else {
            println!("{name:26} FAILED ({}): {}", child.status, err.trim());
            failures += 1;
        }
    }
    ensure!(failures == 0, "{failures} checks failed");
    Ok(())
}

pub fn run_one(name: &str, folder: Option<&Path>) -> Result<()> {
    let found = checks().into_iter().find(|(other, _)| other == name);
    let (_, check) = found.with_context(|| format!("no check is named {name:?}"))?;
    println!("{}", check(&Gpu::new()?, folder)?);
    Ok(())
}
