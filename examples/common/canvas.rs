//! A few SVG shapes on a white page.

use svg::node::element::{Polyline, Rectangle, Text};
use svg::{Document, Node};

pub const INK: &str = "#1f2933";
pub const FAINT_INK: &str = "#66717e";

pub struct Canvas(Document);

impl Canvas {
    pub fn new([width, height]: [f64; 2]) -> Self {
        let document = Document::new()
            .set("viewBox", (0, 0, width, height))
            .set("width", width)
            .set("font-family", "Helvetica, Arial, sans-serif")
            .set("font-size", 12);
        let mut canvas = Self(document);
        canvas.rectangle([0.0, 0.0], [width, height], "white");
        canvas
    }

    pub fn rectangle(&mut self, corner: [f64; 2], size: [f64; 2], fill: &str) {
        let ([x, y], [width, height]) = (corner.map(round), size.map(round));
        let shape =
            Rectangle::new().set("x", x).set("y", y).set("width", width).set("height", height);
        self.0.append(shape.set("fill", fill));
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = [f64; 2]>, colour: &str, width: f64) {
        let points: Vec<f64> = points.into_iter().flatten().map(round).collect();
        let shape = Polyline::new().set("points", points).set("fill", "none").set("stroke", colour);
        self.0.append(shape.set("stroke-width", width).set("stroke-linejoin", "round"));
    }

    pub fn heading(&mut self, at: [f64; 2], words: &str) {
        self.0.append(text(at, words, INK).set("font-size", 14).set("font-weight", "bold"));
    }

    /// `anchor` is `start`, `middle` or `end`.
    pub fn label(&mut self, at: [f64; 2], anchor: &str, colour: &str, words: &str) {
        self.0.append(text(at, words, colour).set("text-anchor", anchor));
    }

    pub fn into_svg(self) -> String {
        format!("{}\n", self.0)
    }
}

fn text([x, y]: [f64; 2], words: &str, colour: &str) -> Text {
    Text::new(words).set("x", round(x)).set("y", round(y)).set("fill", colour)
}

/// Keeps the file short.
fn round(length: f64) -> f64 {
    (length * 10.0).round() / 10.0
}
