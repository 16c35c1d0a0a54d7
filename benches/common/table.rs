//! What is raced, and which ratios are shown of it.

use std::rc::Rc;

use super::race::Race;

/// Each direction's name, and whether it is to tiled memory.
pub const DIRECTIONS: [(&str, bool); 2] = [("swizzle", true), ("unswizzle", false)];

/// A race that has not been set up, since all their buffers would not fit in memory.
#[derive(Clone)]
pub struct Case {
    pub name: String,
    pub race: Rc<dyn Fn() -> Race>,
}

impl Case {
    pub fn new(name: String, race: impl Fn() -> Race + 'static) -> Self {
        Self { name, race: Rc::new(race) }
    }
}

/// The speed of one contender over that of another, as a geometric mean of the cases.
pub struct Ratio {
    pub cases: Vec<Case>,
    pub contenders: [&'static str; 2],
}

pub struct Row {
    pub name: String,
    pub cells: Vec<Ratio>,
}

impl Row {
    /// A row with a cell for each of [`DIRECTIONS`].
    pub fn both_ways(
        name: &str,
        contenders: [&'static str; 2],
        cases: impl Fn(&str, bool) -> Vec<Case>,
    ) -> Self {
        let cells = DIRECTIONS
            .map(|(direction, to_tiled)| Ratio { cases: cases(direction, to_tiled), contenders });
        Self { name: name.into(), cells: cells.into() }
    }
}

pub struct Table {
    pub title: &'static str,
    pub columns: Vec<String>,
    pub rows: Vec<Row>,
}

impl Table {
    pub fn both_ways(title: &'static str, rows: Vec<Row>) -> Self {
        Self { title, columns: DIRECTIONS.map(|(direction, _)| direction.into()).into(), rows }
    }
}

/// The cases of all cells, each once.
pub fn distinct_cases(tables: &[Table]) -> Vec<&Case> {
    let mut seen = std::collections::HashSet::new();
    let cells = tables.iter().flat_map(|table| &table.rows).flat_map(|row| &row.cells);
    cells.flat_map(|cell| &cell.cases).filter(|case| seen.insert(&case.name)).collect()
}
