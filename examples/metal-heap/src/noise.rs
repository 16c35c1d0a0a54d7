//! Random elements that a GPU shows as different colours.

use agx_swizzle::Format;

/// The low half of an ASTC block of one LDR colour, a *void extent*, whose high half is that colour.
const ASTC_VOID_EXTENT: u64 = 0xFFFF_FFFF_FFFF_FDFC;

/// Most random ASTC blocks are invalid, as are a few of BC7. All those show one colour, so a
/// misplaced one would pass.
pub fn elements(format: Format, len_bytes: usize, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; len_bytes];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    let [wide, high] = format.block_extent();
    let is_astc = Format::astc(wide, high) == Ok(format);
    for element in bytes.chunks_mut(format.element_bytes()) {
        if is_astc {
            element[..8].copy_from_slice(&ASTC_VOID_EXTENT.to_le_bytes());
        } else if format == Format::BC7 {
            // Its mode is its lowest set bit, and 0 has none.
            element[0] |= 0x80;
        }
    }
    bytes
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use texture2ddecoder::{decode_astc, decode_bc7};

    use super::*;

    #[test]
    fn an_independent_decoder_shows_every_block_differently() {
        for format in [Format::ASTC_4X4, Format::ASTC_6X5, Format::BC7] {
            let [wide, high] = format.block_extent().map(|side| side as usize);
            let shown = |block: &[u8]| {
                let mut texels = vec![0; wide * high];
                match format {
                    Format::BC7 => decode_bc7(block, wide, high, &mut texels).unwrap(),
                    _ => decode_astc(block, wide, high, wide, high, &mut texels).unwrap(),
                }
                texels
            };
            let distinct: HashSet<_> =
                elements(format, 16 * 2000, 1).chunks(16).map(shown).collect();
            assert_eq!(distinct.len(), 2000, "{format}");
        }
    }
}
