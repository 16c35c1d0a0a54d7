//! The `upload` example's readers: any file is refused in words, or gives a whole texture.
#![no_main]

#[path = "../../examples/common/mod.rs"]
mod common;
#[allow(dead_code, reason = "nothing is generated here")]
#[path = "../../examples/upload/source/mod.rs"]
mod source;

use agx_swizzle::Platform;
use common::memory::Limit;

const LIMIT: Limit = Limit { max_bytes: 4 << 20 };

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    match source::Source::read(file, Platform::MACOS_27, LIMIT) {
        Ok(source) => {
            assert!(source.layout.size() as u64 <= LIMIT.max_bytes);
            assert_eq!(source.linear.len(), source.layout.linear_size());
            let mut tiled = vec![0u8; source.layout.size()];
            source.layout.swizzle_texture(source.order, &source.linear, &mut tiled).unwrap();
        }
        Err(error) => {
            let message = format!("{error:#}");
            assert!(!message.contains("Some(") && !message.contains(" { "), "{message}");
        }
    }
});
