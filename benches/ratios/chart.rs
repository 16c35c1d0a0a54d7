//! A table of ratios, as groups of bars.

use crate::canvas::{Canvas, FAINT_INK, INK};
use crate::common::measure::Spread;
use crate::common::table::{Ratio, Table};

const LEFT: f64 = 44.0;
const TOP: f64 = 76.0;
const PLOT: [f64; 2] = [816.0, 200.0];
/// One for each column.
const COLOURS: [&str; 6] = ["#5b9bd5", "#e8a33d", "#70ad47", "#c0504d", "#8064a2", "#7f7f7f"];

/// A bar is the median, and the line on it the range of the runs.
pub fn draw(table: &Table, spread: impl Fn(&Ratio) -> Spread, machine: &str) -> String {
    let mut canvas = Canvas::new([LEFT + PLOT[0] + 20.0, TOP + PLOT[1] + 52.0]);
    canvas.heading([LEFT, 26.0], &table.title.replace('`', ""));
    canvas.label([LEFT, 46.0], "start", FAINT_INK, machine);
    for (index, (column, colour)) in table.columns.iter().zip(COLOURS).enumerate() {
        let [x, y] = [400.0 + 160.0 * (index % 3) as f64, 26.0 + 20.0 * (index / 3) as f64];
        canvas.rectangle([x, y - 10.0], [12.0, 12.0], colour);
        canvas.label([x + 17.0, y], "start", INK, column);
    }

    let cells = table.rows.iter().flat_map(|row| &row.cells);
    let highest = cells.map(|cell| spread(cell).greatest).fold(1.0, f64::max);
    let halves = (2.0 * highest).ceil();
    let y = |ratio: f64| TOP + PLOT[1] * (1.0 - 2.0 * ratio / halves);
    for ratio in (0..=halves as u32).map(|half| f64::from(half) / 2.0) {
        let colour = if ratio == 1.0 { FAINT_INK } else { "#dde2e7" };
        canvas.line([[LEFT, y(ratio)], [LEFT + PLOT[0], y(ratio)]], colour, 1.0);
        canvas.label([LEFT - 8.0, y(ratio) + 4.0], "end", INK, &format!("{ratio:.1}"));
    }

    let group_width = PLOT[0] / table.rows.len() as f64;
    for (group, row) in table.rows.iter().enumerate() {
        let (left, bar_width) =
            (LEFT + group as f64 * group_width, group_width / (row.cells.len() + 2) as f64);
        for (index, (cell, colour)) in row.cells.iter().zip(COLOURS).enumerate() {
            let Spread { least, median, greatest } = spread(cell);
            let (x, width) = (left + (index + 1) as f64 * bar_width, bar_width - 2.0);
            canvas.rectangle([x, y(median)], [width, y(0.0) - y(median)], colour);
            canvas.line([least, greatest].map(|end| [x + width / 2.0, y(end)]), INK, 1.5);
        }
        for (line, words) in row.name.split(", ").enumerate() {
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
