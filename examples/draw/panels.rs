//! The three parts of the picture.

use agx_swizzle::{ElementCoord, Level, Surface, TextureLayout};
use anyhow::Result;

use crate::canvas::{Canvas, FAINT_INK, INK};

const PAGE_WIDTH: f64 = 880.0;
const MARGIN: f64 = 20.0;
const PANEL_TOP: f64 = 88.0;
const PANEL_HEIGHT: f64 = 336.0;
const TILES_LEFT: f64 = 2.0 * MARGIN + PANEL_HEIGHT + 20.0;
const MEMORY_TOP: f64 = PANEL_TOP + PANEL_HEIGHT + 36.0;
const ROW_HEIGHT: f64 = 18.0;

/// More elements than this are a blur.
const MAX_CURVE_ELEMENTS: usize = 1024;
const LINE_BYTES: usize = 128;

const DATA: [&str; 2] = ["#8fbce6", "#c4dcf2"];
const PADDING: &str = "#f3c98b";
const CURVE: &str = "#16406b";

pub fn draw(layout: &TextureLayout, level: Level) -> Result<String> {
    let levels_height = ROW_HEIGHT * f64::from(layout.desc().level_count());
    let mut canvas = Canvas::new([PAGE_WIDTH, MEMORY_TOP + levels_height + 78.0]);
    let [width, height, _] = layout.desc().extent();
    let title = format!(
        "{width}×{height}, {}, on {}: {} bytes",
        layout.desc().format(),
        layout.platform(),
        layout.size()
    );
    canvas.heading([MARGIN, 28.0], &title);
    for (x, fill, name) in [(700.0, DATA[0], "elements"), (790.0, PADDING, "padding")] {
        canvas.rectangle([x, 17.0], [12.0, 12.0], fill);
        canvas.label([x + 17.0, 27.5], "start", INK, name);
    }
    draw_curve(&mut canvas, level, layout.element_bytes())?;
    draw_tiles(&mut canvas, layout, level)?;
    draw_memory(&mut canvas, layout);
    Ok(canvas.into_svg())
}

fn draw_curve(canvas: &mut Canvas, level: Level, element_bytes: usize) -> Result<()> {
    let tile = Surface::new(level.tiling(), element_bytes, level.tiling().extent())?;
    let offsets = (0..tile.size()).step_by(element_bytes).take(MAX_CURVE_ELEMENTS);
    let coords: Vec<[f64; 3]> =
        offsets.filter_map(|at| tile.coord(at)).map(|it| it.map(f64::from)).collect();
    let [last_x, last_y, _] = coords[coords.len() - 1];
    let scale = PANEL_HEIGHT / (last_x.max(last_y) + 1.0);
    let place = |x: f64, y: f64| [MARGIN + x * scale, PANEL_TOP + y * scale];

    for line in coords.chunks(LINE_BYTES / element_bytes) {
        let ([left, top, _], [right, bottom, _]) = (line[0], line[line.len() - 1]);
        let (width, height) = (right - left + 1.0, bottom - top + 1.0);
        let shade = (left / width + top / height) as usize % 2;
        canvas.rectangle(place(left, top), [width * scale, height * scale], DATA[shade]);
    }
    canvas.line(coords.iter().map(|&[x, y, _]| place(x + 0.5, y + 0.5)), CURVE, 0.8);

    let [width, height, _] = tile.extent();
    let part = if coords.len() * element_bytes < tile.size() { "The start of" } else { "Inside" };
    canvas.heading(
        [MARGIN, PANEL_TOP - 26.0],
        &format!("{part} a tile of {width}×{height} elements"),
    );
    canvas.label(
        [MARGIN, PANEL_TOP - 9.0],
        "start",
        FAINT_INK,
        "The curve is memory order; each box is 128 bytes",
    );
    Ok(())
}

fn draw_tiles(canvas: &mut Canvas, layout: &TextureLayout, level: Level) -> Result<()> {
    let ([width, height, _], [tile_width, tile_height, _]) =
        (level.element_extent(), level.tiling().extent());
    let (across, down) = (level.tiles_per_row(), height.div_ceil(tile_height));
    let [padded_width, padded_height] = [across * tile_width, down * tile_height].map(f64::from);
    let scale =
        ((PAGE_WIDTH - MARGIN - TILES_LEFT) / padded_width).min(PANEL_HEIGHT / padded_height);
    let size = |x: u32, y: u32| [x, y].map(|elements| f64::from(elements) * scale);
    let place = |x: u32, y: u32| [TILES_LEFT + size(x, y)[0], PANEL_TOP + size(x, y)[1]];

    canvas.rectangle(place(0, 0), [padded_width * scale, padded_height * scale], PADDING);
    canvas.rectangle(place(0, 0), size(width, height), DATA[0]);
    let [cell_width, cell_height] = size(tile_width, tile_height);
    let rule = (cell_height / 8.0).min(2.0);
    for x in (1..across).map(|column| column * tile_width) {
        canvas.line([place(x, 0), place(x, down * tile_height)], "white", rule);
    }
    for y in (1..down).map(|row| row * tile_height) {
        canvas.line([place(0, y), place(across * tile_width, y)], "white", rule);
    }

    // Where tiles are too small to number them all, number every few.
    let [x_step, y_step] = [
        (48.0 / cell_width).ceil() as u32 * tile_width,
        (24.0 / cell_height).ceil() as u32 * tile_height,
    ];
    let tile_bytes = (tile_width * tile_height) as usize * layout.element_bytes();
    for y in (0..height).step_by(y_step as usize) {
        for x in (0..width).step_by(x_step as usize) {
            let offset = layout.offset(ElementCoord { x, y, slice: 0, level: level.index() })?;
            let [left, top] = place(x, y);
            canvas.label(
                [left + 5.0, top + 15.0],
                "start",
                INK,
                &((offset - level.offset()) / tile_bytes).to_string(),
            );
        }
    }
    canvas.heading(
        [TILES_LEFT, PANEL_TOP - 26.0],
        &format!("The tiles of level {}, in memory order", level.index()),
    );
    let facts = format!("{width}×{height} elements; each tile is {tile_bytes} bytes");
    canvas.label([TILES_LEFT, PANEL_TOP - 9.0], "start", FAINT_INK, &facts);
    Ok(())
}

fn draw_memory(canvas: &mut Canvas, layout: &TextureLayout) {
    canvas.heading(
        [MARGIN, MEMORY_TOP],
        "One slice in memory, then each level stretched to full width",
    );
    let (left, width) = (250.0, PAGE_WIDTH - MARGIN - 250.0);
    let mut row = |top: f64, start: usize, bytes: usize, name: String| {
        canvas.label([MARGIN, top + 11.0], "start", INK, &name);
        canvas.label([left - 10.0, top + 11.0], "end", FAINT_INK, &format!("{bytes} bytes"));
        // Each unit of width shows the byte at its middle.
        let fills: Vec<&str> = (0..width as usize)
            .map(|x| layout.coord(start + ((x as f64 + 0.5) / width * bytes as f64) as usize))
            .map(|element| element.map_or(PADDING, |it| DATA[it.level as usize % 2]))
            .collect();
        let mut x = left;
        for run in fills.chunk_by(|a, b| a == b) {
            canvas.rectangle([x, top], [run.len() as f64, ROW_HEIGHT - 4.0], run[0]);
            x += run.len() as f64;
        }
    };
    row(MEMORY_TOP + 14.0, 0, layout.slice_stride(), "all levels".into());
    for level in layout.levels() {
        let (index, [width, height, _]) = (level.index(), level.extent());
        let top = MEMORY_TOP + 44.0 + ROW_HEIGHT * f64::from(index);
        row(top, level.offset(), level.size(), format!("level {index}: {width}×{height}"));
    }
}
