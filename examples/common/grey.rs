//! Images of one byte a pixel.

use std::path::Path;

use agx_swizzle::Platform;
use anyhow::{Context, Result};

use super::image::Image;
use super::memory::Limit;
use super::scene;

pub struct Grey {
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<u8>,
}

impl Grey {
    pub fn landscape(width: u32, height: u32) -> Self {
        Self { width, height, pixels: scene::landscape(width, height) }
    }

    /// A PNG file's luma, or without one a landscape whose sides are no powers of two.
    pub fn open_or_generate(path: Option<&Path>, limit: Limit) -> Result<Self> {
        let Some(path) = path else { return Ok(Self::landscape(1000, 600)) };
        let read = || Image::from_png(&std::fs::read(path)?, Platform::MACOS_27, limit);
        let image = read().with_context(|| path.display().to_string())?;
        let [width, height, _] = image.layout.desc().extent();
        Ok(Self { width, height, pixels: image.luma()? })
    }

    /// This image and its box-filtered halves, down to one pixel.
    pub fn mips(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |mip| (mip.pixels.len() > 1).then(|| mip.halved()))
    }

    fn halved(&self) -> Self {
        let (width, height) = ((self.width / 2).max(1), (self.height / 2).max(1));
        let at = |x: u32, y: u32| {
            let index = y.min(self.height - 1) * self.width + x.min(self.width - 1);
            u32::from(self.pixels[index as usize])
        };
        let mean = |x: u32, y: u32| {
            ((at(x, y) + at(x + 1, y) + at(x, y + 1) + at(x + 1, y + 1) + 2) / 4) as u8
        };
        let pixels = (0..width * height).map(|n| mean(n % width * 2, n / width * 2)).collect();
        Self { width, height, pixels }
    }
}

/// The peak signal-to-noise ratio. It is infinite if the two are equal.
pub fn psnr_db(original: &[u8], decoded: &[u8]) -> f64 {
    let squares = original.iter().zip(decoded).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2));
    10.0 * (255.0 * 255.0 * original.len() as f64 / squares.sum::<f64>()).log10()
}
