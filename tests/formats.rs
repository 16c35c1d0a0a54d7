//! The tables of format codes, against the names that each API's bindings give the codes.

mod common;

use agx_swizzle::{Conversion, Error, Format, TextureDesc};
use regex::Regex;

/// The block and the element size that a format's name spells out, or `None` if it has no layout.
fn shape_from_name(name: &str) -> Option<([u32; 2], usize)> {
    let name = name.to_uppercase();
    let has = |pattern: &str| Regex::new(pattern).unwrap().is_match(&name);
    if let Some(block) = Regex::new(r"^ASTC_(\d+)X(\d+)_").unwrap().captures(&name) {
        return Some(([1, 2].map(|i| block[i].parse().unwrap()), 16));
    }
    if has(r"^BC[14]|^EAC_R11[_US]|^ETC2_(RGB8|R8G8B8)(A1|_|$)") {
        return Some(([4, 4], 8));
    }
    if has("^BC|^EAC|^ETC2") {
        return Some(([4, 4], 16));
    }
    if name == "X32_STENCIL8" {
        return Some(([1, 1], 1));
    }
    let is_video_or_packed =
        "PVRTC|ASTC|422|PLANE|_[BG]8[GB]8_|^(YUY2|NV1.|[PV][0-9]+|Y21.|[AI][AI]44|A8P8|.*OPAQUE)$";
    let has_depth_and_stencil = r"^[DX].*(S|STENCIL)8|X24|X32";
    if has(is_video_or_packed)
        || has(has_depth_and_stencil)
        || has("^R24|^R1_|UNKNOWN|UNDEFINED|INVALID|UNSPEC")
    {
        return None;
    }
    let name = name.replace("DEPTH", "D").replace("STENCIL", "S").replace("_S10_5", "");
    let name = name.replace("AYUV", "RGBA8").replace("Y410", "RGB10A2").replace("Y416", "RGBA16");
    let channels = Regex::new(r"([RGBADSEX]+)(\d+)").unwrap();
    let bits: usize =
        channels.captures_iter(&name).map(|c| c[1].len() * c[2].parse::<usize>().unwrap()).sum();
    let bytes = if name.contains("_XR") { bits.next_power_of_two() / 8 } else { bits / 8 };
    [1, 2, 4, 8, 16].contains(&bytes).then_some(([1, 1], bytes))
}

/// Whether the name spells out four channels of one size in whole bytes, or a word that holds such.
fn has_four_channels(name: &str) -> bool {
    let widths = ["8", "16", "32", "10X6", "12X4"].map(|bits| format!("([RGBAX]{bits}){{4}}"));
    let others = "(RGBA|BGRA)(8|16|32)|BGRA10_XR|AYUV|Y416|(R32|RG32|R32G32)_?UINT";
    Regex::new(&format!("^({}|{others})", widths.join("|"))).unwrap().is_match(&name.to_uppercase())
}

fn check(name: &str, format: Result<Format, Error>) {
    let shape = format.ok().map(|format| (format.block_extent(), format.element_bytes()));
    assert_eq!(shape, shape_from_name(name), "{name}");
    if let Ok(format) = format {
        let layout = common::layout(TextureDesc::d2(format, 1, 1));
        let converts = layout.with_conversion(Conversion::new().swap_red_blue()).is_ok();
        assert_eq!(converts, has_four_channels(name), "{name}");
    }
    // Formats of one shape differ by family, which decides how macOS 27 places their levels.
    if let Some(format) = format.ok().filter(|format| format.has_blocks()) {
        let family = name.replace("EAC_RGBA8", "ETC2");
        assert_eq!(format.to_string()[..3], family[..3], "{name}");
    }
}

#[test]
fn vulkan_codes_match_ash() {
    let extensions = [54, 66, 156, 330, 340, 464, 470]
        .into_iter()
        .flat_map(|number| (0..40).map(move |i| 1_000_000_000 + 1000 * number + i));
    let mut named = 0;
    for code in (0..300).chain(extensions) {
        let name = format!("{:?}", ash::vk::Format::from_raw(code as i32));
        if name == code.to_string() {
            assert!(Format::from_vulkan(code).is_err(), "{code}");
        } else {
            check(&name, Format::from_vulkan(code));
            named += 1;
        }
    }
    assert!(named > 240, "{named}");
}

#[test]
fn dxgi_codes_match_ddsfile_and_dds() {
    use num_traits::FromPrimitive;

    let mut named = 0;
    for code in 0..300 {
        // Only `dds` knows the ASTC codes.
        let name =
            ddsfile::DxgiFormat::from_u32(code).map(|format| format!("{format:?}")).or_else(|| {
                let described = format!("{:?}", dds::header::DxgiFormat::try_from(code).ok()?);
                Some(described.split(' ').next().unwrap().to_string())
            });
        match name {
            Some(name) => {
                check(&name, Format::from_dxgi(code));
                named += 1;
            }
            None => assert!(Format::from_dxgi(code).is_err(), "{code}"),
        }
    }
    assert!(named > 150, "{named}");
}

/// The bindings compile only for Apple targets, so this reads their source.
#[test]
#[ignore = "needs AGX_OBJC2_METAL"]
fn metal_codes_match_objc2_metal() {
    let source = common::outside_file("AGX_OBJC2_METAL", "src/generated/MTLPixelFormat.rs");
    let constants = Regex::new(r"pub const (\w+): Self = Self\((\d+)\)").unwrap();
    let mut codes = Vec::new();
    for constant in constants.captures_iter(&source) {
        let code = constant[2].parse().unwrap();
        check(&constant[1], Format::from_metal(code));
        codes.push(code);
    }
    assert!(codes.len() > 130, "{}", codes.len());
    assert!((0..1000).all(|code| codes.contains(&code) || Format::from_metal(code).is_err()));
}

#[test]
fn only_metals_codes_for_three_channels_are_told_to_add_alpha() {
    let reason = |code| Format::from_metal(code).err().map_or(String::new(), |it| it.to_string());
    let told = Vec::from_iter((0..1000).filter(|&code| reason(code).contains("add_alpha")));
    assert_eq!(told, [45, 46, 47, 48, 95, 96, 97, 98, 99, 120, 121, 122]);
}

#[test]
fn refusals_say_why() {
    for (format, cause) in [
        (Format::from_metal(160), "deprecated PVRTC"),
        (Format::from_metal(240), "4:2:2 formats in plain rows"),
        (Format::from_metal(260), "two textures"),
        (Format::from_metal(9999), "MTLPixelFormat 9999 cannot be laid out: agx-swizzle knows no"),
        (Format::from_vulkan(0), "transcode"),
        (Format::from_vulkan(23), "four channels"),
        (Format::from_vulkan(119), "over 16 bytes"),
        (Format::from_vulkan(130), "two textures"),
        (Format::from_vulkan(1_000_054_000), "PVRTC"),
        (Format::from_vulkan(1_000_156_000), "4:2:2"),
        (Format::from_vulkan(1_000_288_000), "3D ASTC"),
        (Format::from_dxgi(6), "four channels"),
        (Format::from_dxgi(45), "two textures"),
        (Format::from_dxgi(107), "4:2:2"),
        (Format::from_dxgi(103), "R8 or RG8"),
        (Format::from_dxgi(104), "R16 or RG16"),
        (Format::from_dxgi(105), "R16 or RG16"),
        (Format::from_vulkan(1_000_156_013), "R16 or RG16"),
        (Format::from_dxgi(0), "names no format"),
        (Format::from_metal(0), "names no format"),
        (Format::uncompressed(12), "four channels"),
        (Format::uncompressed(32), "1, 2, 4, 8 or 16"),
        (Format::astc(7, 7), "no such block"),
    ] {
        assert!(format.unwrap_err().to_string().contains(cause), "{format:?}");
    }
}

#[test]
fn a_stencil_view_lies_as_stencil() {
    assert_eq!(Format::from_metal(261), Ok(Format::STENCIL8));
}
