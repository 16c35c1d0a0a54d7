//! The ratios to `memcpy`, as groups of bars.

use crate::canvas::{Canvas, FAINT_INK, INK};
use crate::common::copies::ELEMENT_BYTES;
use crate::table::Row;

const LEFT: f64 = 44.0;
const TOP: f64 = 76.0;
const PLOT: [f64; 2] = [816.0, 240.0];
/// For swizzling and unswizzling.
const COLOURS: [&str; 2] = ["#5b9bd5", "#e8a33d"];

/// Each pair is the library's row and the stepper loop's.
pub fn draw(pairs: &[(&Row, &Row)], machine: &str) -> String {
    let mut canvas = Canvas::new([LEFT + PLOT[0] + 20.0, TOP + PLOT[1] + 68.0]);
    canvas.heading(
        [LEFT, 26.0],
        "Speed as a ratio to memcpy, for elements of 1, 2, 4, 8 and 16 bytes",
    );
    canvas.label([LEFT, 46.0], "start", FAINT_INK, machine);
    for (x, height, colour, name) in [
        (540.0, 12.0, COLOURS[0], "swizzle"),
        (625.0, 12.0, COLOURS[1], "unswizzle"),
        (725.0, 2.0, INK, "element-wise loop"),
    ] {
        canvas.rectangle([x, 42.0 - height / 2.0], [12.0, height], colour);
        canvas.label([x + 17.0, 46.0], "start", INK, name);
    }

    let highest = pairs.iter().flat_map(|(row, _)| row.ratios).fold(1.0, f64::max);
    let halves = (2.0 * highest).ceil();
    let y = |ratio: f64| TOP + PLOT[1] * (1.0 - 2.0 * ratio / halves);
    for ratio in (0..=halves as u32).map(|half| f64::from(half) / 2.0) {
        let colour = if ratio == 1.0 { FAINT_INK } else { "#dde2e7" };
        canvas.line([[LEFT, y(ratio)], [LEFT + PLOT[0], y(ratio)]], colour, 1.0);
        canvas.label([LEFT - 8.0, y(ratio) + 4.0], "end", INK, &format!("{ratio:.1}"));
    }

    let group_width = PLOT[0] / pairs.len() as f64;
    for (group, (library, stepper)) in pairs.iter().enumerate() {
        let (left, bar_width) = (LEFT + group as f64 * group_width, group_width / 12.0);
        for (case, (ratio, baseline)) in library.ratios.into_iter().zip(stepper.ratios).enumerate()
        {
            let (x, width) = (left + (case + 1) as f64 * bar_width, bar_width - 1.5);
            canvas.rectangle(
                [x, y(ratio)],
                [width, y(0.0) - y(ratio)],
                COLOURS[case / ELEMENT_BYTES.len()],
            );
            canvas.rectangle([x, y(baseline) - 1.0], [width, 2.0], INK);
        }
        for (line, words) in library.name.split(", ").enumerate() {
            canvas.label(
                [left + group_width / 2.0, y(0.0) + 20.0 + 16.0 * line as f64],
                "middle",
                INK,
                words,
            );
        }
    }
    canvas.into_svg()
}
