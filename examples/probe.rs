//! Works out the tiling of a capture: the raw memory of a texture that holds the probe's pattern.

mod common;

use std::path::PathBuf;
use std::process::ExitCode;

use agx_swizzle::probe::{self, Pattern};
use agx_swizzle::{FileOrder, Format, Platform, TextureDesc};
use anstream::print;
use anyhow::{Context, Result, ensure};
use clap::Parser;

/// Finds the tiling of a one-level 2D texture from its raw memory. Element n, in raster order, was
/// uploaded as n + 1. Without arguments it makes a capture of its own.
#[derive(Parser)]
struct Args {
    /// The raw memory. Elements of 1 or 2 bytes may take several passes: give a file for each, or
    /// one file that holds them in turn.
    #[arg(requires_all = ["width", "height", "element_bytes"])]
    capture: Vec<PathBuf>,
    /// The width in elements, so in blocks for a block format.
    #[arg(long, requires = "capture")]
    width: Option<u32>,
    /// The height in elements.
    #[arg(long, requires = "capture")]
    height: Option<u32>,
    /// The bytes of one texel or block: 1, 2, 4, 8, 16, 32 or 64.
    #[arg(long, requires = "capture")]
    element_bytes: Option<usize>,
}

fn main() -> ExitCode {
    common::exit_code(run(&Args::parse()).map(|report| print!("{report}")))
}

fn run(args: &Args) -> Result<String> {
    let (Some(width), Some(height), Some(element_bytes)) =
        (args.width, args.height, args.element_bytes)
    else {
        let layout = describe([70, 40], 16)?.layout(Platform::MACOS_27)?;
        let (mut linear, mut capture) = (vec![0u8; layout.linear_size()], vec![0u8; layout.size()]);
        Pattern::new(layout.desc())?.write(0, &mut linear)?;
        layout.swizzle_texture(FileOrder::Dds, &linear, &mut capture)?;
        let made = "capture        70x40 elements of 16 bytes, made here as macos27 would\n";
        return Ok(made.to_owned() + &report(&[&capture], layout.desc())?);
    };

    let desc = describe([width, height], element_bytes)?;
    let passes = Pattern::new(desc)?.passes();
    let read = |path: &PathBuf| std::fs::read(path).with_context(|| path.display().to_string());
    let files: Vec<Vec<u8>> = args.capture.iter().map(read).collect::<Result<_>>()?;
    match &files[..] {
        [joined] if passes > 1 => {
            let pass_bytes = joined.len() / passes;
            let parts: Vec<_> =
                (0..passes).map(|pass| &joined[pass * pass_bytes..][..pass_bytes]).collect();
            report(&parts, desc)
                .with_context(|| format!("taking the file as {passes} passes of equal length"))
        }
        _ => report(&files.iter().map(Vec::as_slice).collect::<Vec<_>>(), desc),
    }
}

/// A texture with such elements. Those over 16 bytes are multisampled texels.
fn describe([width, height]: [u32; 2], element_bytes: usize) -> Result<TextureDesc> {
    let is_valid = element_bytes.is_power_of_two() && element_bytes <= 64;
    ensure!(is_valid, "--element-bytes is {element_bytes}, but must be 1, 2, 4, 8, 16, 32 or 64");
    let desc = TextureDesc::d2(Format::uncompressed(element_bytes.min(16))?, width, height);
    Ok(desc.samples(element_bytes.div_ceil(16) as u32))
}

fn report(passes: &[&[u8]], desc: TextureDesc) -> Result<String> {
    let [width, height, _] = desc.extent();
    let found =
        probe::infer(passes, [width, height], desc.layout(Platform::MACOS_27)?.element_bytes())?;
    let fits = |platform: &&Platform| {
        desc.layout(**platform).is_ok_and(|it| probe::verify(&it, passes).is_ok())
    };
    let matches: Vec<String> =
        Platform::KNOWN.iter().filter(fits).map(Platform::to_string).collect();

    let pattern = Some(found.surface().tiling().to_string()).filter(|pattern| !pattern.is_empty());
    let mut lines = vec![
        format!("bit pattern    {}", pattern.as_deref().unwrap_or("none: plain rows")),
        format!("tiles per row  {}", found.surface().tiles_per_row()),
        format!(
            "matches        {}",
            if matches.is_empty() { "no known layout".into() } else { matches.join(", ") }
        ),
    ];
    if !found.is_tile_size_certain() {
        lines.push(
            "note           tiles of other sizes give the same addresses here; to tell them apart,"
                .into(),
        );
        lines.push("               capture a texture three tiles wide and two high".into());
    }
    Ok(lines.join("\n") + "\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run_on(files: &[&[u8]], flags: &str) -> Result<String> {
        let folder = tempfile::tempdir()?;
        let paths: Vec<_> = (0..files.len()).map(|n| folder.path().join(n.to_string())).collect();
        paths.iter().zip(files).try_for_each(|(path, bytes)| std::fs::write(path, bytes))?;
        let words = ["probe"].into_iter().chain(paths.iter().map(|path| path.to_str().unwrap()));
        run(&Args::try_parse_from(words.chain(flags.split_whitespace()))?)
    }

    #[test]
    fn the_demonstration_finds_apples_tiling() {
        let report = run_on(&[], "").unwrap();
        assert!(report.ends_with(
            "y4 x4 y3 x3 y2 x2 y1 x1 y0 x0\ntiles per row  3\nmatches        macos27, macos26\n"
        ));
    }

    #[test]
    fn passes_come_in_one_file_or_several() {
        let [low, high] = [0, 8]
            .map(|shift| (1..=300).map(|name: u32| (name >> shift) as u8).collect::<Vec<_>>());
        let flags = "--width 20 --height 15 --element-bytes 1";
        let expected =
            "bit pattern    none: plain rows\ntiles per row  20\nmatches        no known layout\n";
        assert_eq!(run_on(&[&low, &high], flags).unwrap(), expected);
        assert_eq!(run_on(&[&[&low[..], &high].concat()], flags).unwrap(), expected);
        assert!(format!("{:#}", run_on(&[&low], flags).unwrap_err()).contains("2 passes"));
    }
}
