//! The lossy decoder, on any block and on any memory.
#![no_main]

use agx_swizzle::{Format, Pitch, Region, TextureDesc, lossy};

const POOLED: Pitch = Pitch::TIGHT.at(0, 0);

libfuzzer_sys::fuzz_target!(|input: ([u8; 6], &[u8])| {
    let ([width, height, x, y, across, down], bytes) = (input.0.map(u32::from), input.1);
    let Some((&meta, block)) = bytes.split_first() else { return };
    // The encoder is exact unless it says that it has quantised.
    if let Ok(pixels) = lossy::decode_block(meta, block) {
        let again = lossy::encode_block(&pixels);
        let decoded = lossy::decode_block(again.meta(), again.bytes()).unwrap();
        assert!(decoded == pixels || again.meta() == 0xFF && meta != 0xFF);
    }

    let desc = TextureDesc::d2(Format::R8, 16 + width % 32, 16 + height % 32);
    let layout = lossy::Layout::new(desc).unwrap();
    let mut memory: Vec<u8> = bytes.iter().copied().cycle().take(layout.size()).collect();
    let region = Region::new(x % 32, y % 32, across % 32, down % 32);
    let (mut strict, mut lenient, mut faults) = ([9; 1024], [9; 1024], Vec::new());
    let result = layout.decode(region, &memory, &mut strict, POOLED);
    let checked =
        layout.decode_lenient(region, &memory, &mut lenient, POOLED, |it| faults.push(it));
    assert_eq!(result.err(), checked.err().or(faults.first().copied()));
    assert_eq!(strict, if result.is_ok() { lenient } else { [9; 1024] });

    let (before, blocks) = (memory.clone(), Region::new(x & 24, y & 28, across & 8, down & 4));
    match layout.update(blocks, &lenient, POOLED, &mut memory) {
        Ok(()) => layout.decode(blocks, &memory, &mut strict, POOLED).unwrap(),
        Err(_) => assert_eq!(memory, before),
    }
});
