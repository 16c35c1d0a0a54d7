//! A generated grey image with what a photograph has: smooth sky, edges, texture and sensor grain.

/// One byte a pixel, in rows.
pub fn landscape(width: u32, height: u32) -> Vec<u8> {
    let pixel = |x: u32, y: u32| {
        let (u, v) = (x as f32 / height as f32, y as f32 / height as f32);
        let ridge = |seed: u32, level: f32| level + 0.35 * (fractal(3.0 * u, seed as f32, 6) - 0.5);
        let light = if v > ridge(7, 0.78) {
            0.05 + 0.6 * fractal(45.0 * u, 70.0 * v, 4) * fractal(5.0 * u, 9.0 * v, 2)
        } else if v > ridge(3, 0.5) {
            0.3 + 0.3 * fractal(9.0 * u + 4.0 * v, 9.0 * v, 6)
        } else {
            let sun = (-40.0 * ((u - 0.35).powi(2) + (v - 0.18).powi(2))).exp();
            0.55 + 0.3 * v + 0.5 * sun + 0.5 * (fractal(3.0 * u, 9.0 * v, 5) - 0.5).max(0.0)
        };
        (255.0 * light + 2.5 * (random(x, y) - 0.5)).round() as u8
    };
    (0..height).flat_map(|y| (0..width).map(move |x| pixel(x, y))).collect()
}

/// Octaves of smoothly interpolated noise, from 0 to 1.
fn fractal(x: f32, y: f32, octaves: i32) -> f32 {
    let octave = |scale: f32| {
        let (x, y) = (x * scale, y * scale);
        let blend = |a: f32, b: f32, t: f32| a + (b - a) * t * t * (3.0 - 2.0 * t);
        let row = |j: u32| blend(random(x as u32, j), random(x as u32 + 1, j), x.fract());
        blend(row(y as u32), row(y as u32 + 1), y.fract()) / (2.0 * scale)
    };
    (0..octaves).map(|n| octave(2f32.powi(n))).sum()
}

fn random(x: u32, y: u32) -> f32 {
    fastrand::Rng::with_seed(u64::from(x) << 32 | u64::from(y)).f32()
}
