//! Rows of ratios, printed as Markdown.

use crate::common::copies::ELEMENT_BYTES;
use crate::measure::Speeds;

/// Swizzling each of [`ELEMENT_BYTES`], then unswizzling each.
pub type Cases<T> = [T; 2 * ELEMENT_BYTES.len()];

pub struct Row {
    pub name: String,
    pub ratios: Cases<f64>,
}

pub struct Table {
    title: &'static str,
    pub rows: Vec<Row>,
}

impl Table {
    pub fn new(title: &'static str) -> Self {
        Self { title, rows: Vec::new() }
    }

    /// Adds the speed of the first contender over that of the second.
    pub fn add(&mut self, name: String, cases: &Cases<Speeds>, [over, under]: [&str; 2]) {
        self.rows.push(Row {
            name,
            ratios: cases.each_ref().map(|speeds| speeds[over] / speeds[under]),
        });
    }

    pub fn print(&self) {
        if self.rows.is_empty() {
            return;
        }
        let headings = ["in", "out"].map(|way| ELEMENT_BYTES.map(|bytes| format!("{way} {bytes}")));
        println!();
        print_line(self.title, headings.concat().into_iter().chain(["mean".into()]));
        print_line(&"-".repeat(NAME_WIDTH), vec!["-----:".into(); headings.concat().len() + 1]);
        for Row { name, ratios } in &self.rows {
            let geometric_mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
            print_line(name, ratios.iter().chain([&geometric_mean]).map(|it| format!("{it:.2}")));
        }
    }
}

const NAME_WIDTH: usize = 32;

fn print_line(name: &str, cells: impl IntoIterator<Item = String>) {
    let cells: String = cells.into_iter().map(|cell| format!(" {cell:>6} |")).collect();
    println!("| {name:NAME_WIDTH$} |{cells}");
}
