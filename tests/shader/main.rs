//! The shader parameters, and the MSL source compiled as C++.

#[path = "../common/mod.rs"]
mod common;
mod queries;

use std::fs::{self, File};
use std::process::Command;

use agx_swizzle::{Compression, ElementCoord, Error, Format, TextureDesc, shader};
use common::{config, layout, strategies};
use proptest::prelude::*;

#[test]
#[ignore = "needs a C++ compiler"]
fn the_msl_equals_the_library() {
    let folder = tempfile::tempdir().unwrap();
    let [program, input] = ["driver", "queries"].map(|name| folder.path().join(name));
    fs::write(folder.path().join("addressing.metal"), shader::MSL).unwrap();
    let compiled = Command::new("c++")
        .args(["-std=c++14", "-Wall", "-Wextra", "-Wconversion", "-Werror"])
        .args(["-fsanitize=undefined", "-fno-sanitize-recover"])
        .args(["tests/shader/driver.cpp", "-Itests/shader/include", "-I"])
        .args([folder.path(), "-o".as_ref(), &program])
        .status();
    assert!(compiled.unwrap().success());

    let queries = queries::Queries::random();
    fs::write(&input, bytemuck::cast_slice(&queries.words)).unwrap();
    let output = Command::new(program).stdin(File::open(input).unwrap()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let answers: Vec<_> = output.stdout.chunks(16).map(bytemuck::pod_read_unaligned).collect();
    queries.assert_answered_by(&answers);
}

#[test]
fn parameters_need_a_plain_level_and_slice() {
    let desc = TextureDesc::d3(Format::RGBA8, 64, 64, 4).mip_levels(2);
    assert!(matches!(shader::Params::new(&layout(desc), 2, 0), Err(Error::NoSuchLevel { .. })));
    assert!(matches!(shader::Params::new(&layout(desc), 1, 2), Err(Error::OutOfBounds { .. })));
    let compressed = layout(desc.compression(Compression::Lossless));
    assert_eq!(shader::Params::new(&compressed, 0, 0), Err(Error::Compressed));
}

#[test]
#[cfg(target_pointer_width = "64")]
fn slots_must_fit_32_bits() {
    let layout = layout(TextureDesc::d2_array(Format::R8, 32768, 32768, 4));
    assert_eq!(shader::Params::new(&layout, 0, 2).unwrap().slots(), 2 << 30..3 << 30);
    assert!(matches!(shader::Params::new(&layout, 0, 3), Err(Error::OutOfRange { .. })));
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_slots_cover_a_level_and_stay_within_it(layout in strategies::layout(4096)) {
        for level in layout.levels() {
            let (params, bytes) = (shader::Params::new(&layout, level.index(), 0).unwrap(), layout.element_bytes());
            let [x, y] = params.extent().map(|side| side - 1);
            let corner = layout.offset(ElementCoord { x, y, slice: 0, level: level.index() }).unwrap();
            prop_assert_eq!(params.slots().start as usize * bytes, level.offset());
            prop_assert!(params.slots().contains(&((corner / bytes) as u32)));
            prop_assert!(params.slots().len() * bytes <= level.size());
        }
    }
}
