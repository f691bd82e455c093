//! What all drawings share.

use std::io::{self, Write};

use crate::text::{abridged, markup_text, shortened};

pub(super) const WIDTH: f64 = 1000.0;
pub(super) const MARGIN: f64 = 30.0;
pub(super) const TITLE_HEIGHT: f64 = 64.0;
pub(super) const LEGEND_COLUMNS: usize = 3;
pub(super) const LEGEND_LINE: f64 = 19.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Circle {
    pub x: f64,
    pub y: f64,
    pub radius: f64,
}

/// Where a layout put things, in pixels.
pub(super) struct Scene {
    /// One for each sensor drawn, in order.
    pub circles: Vec<Circle>,
    /// The line to cover and its scale, as SVG.
    pub backdrop: String,
    pub bottom: f64,
}

/// What an entry of a legend shows, with the attributes of its style.
pub(super) enum Symbol {
    Box(String),
    /// It begins in the middle.
    Path(&'static str, String),
}

pub(super) fn escaped(name: &str, most: usize) -> String {
    markup_text(&shortened(name, most))
}

/// With room `above` the top, which is at 0.
fn begin(out: &mut dyn Write, above: f64, height: f64) -> io::Result<()> {
    let (top, height) = (0.0 - above, height + above);
    writeln!(
        out,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 {top} {WIDTH} {height}" font-family="sans-serif" font-size="12" fill="#1c2733">"##
    )?;
    writeln!(out, r##"<rect width="100%" height="100%" fill="#fff"/>"##)
}

pub(super) fn write_titles(out: &mut dyn Write, title: &str, figures: &str) -> io::Result<()> {
    writeln!(out, r#"<text x="{MARGIN}" y="30" font-size="18" font-weight="bold">{title}</text>"#)?;
    writeln!(out, r##"<text x="{MARGIN}" y="50" fill="#566">{figures}</text>"##)
}

/// The remarks of a plan, in a box above all else, and then the start of a drawing of this `height` below it.
pub(super) fn open(out: &mut dyn Write, height: f64, remarks: &[String]) -> io::Result<()> {
    const MOST_SHOWN: usize = 8;
    let lines: Vec<String> =
        abridged(remarks, MOST_SHOWN).iter().flat_map(|remark| wrapped(remark)).collect();
    if lines.is_empty() {
        return begin(out, 0.0, height);
    }
    let above = 16.0 + lines.len() as f64 * LEGEND_LINE;
    begin(out, above, height)?;
    writeln!(
        out,
        r##"<g class="remarks" fill="#a10014"><rect y="-{above}" width="{WIDTH}" height="{above}" fill="#fde0e2"/>"##
    )?;
    for (index, line) in lines.iter().enumerate() {
        let y = 21.0 - above + index as f64 * LEGEND_LINE;
        writeln!(out, r#"<text x="{MARGIN}" y="{y}">{}</text>"#, markup_text(line))?;
    }
    writeln!(out, "</g>")
}

/// Broken between words into lines that fit the width.
fn wrapped(text: &str) -> Vec<String> {
    const MOST_LETTERS: usize = 140;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < MOST_LETTERS => {
                line.extend([" ", word])
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}

/// Where the text of an entry of a legend with this many rows begins, below a scene that ends at `top`.
pub(super) fn legend_place(index: usize, rows: usize, top: f64) -> (f64, f64) {
    let x = MARGIN + (index / rows) as f64 * ((WIDTH - 2.0 * MARGIN) / LEGEND_COLUMNS as f64).floor();
    (x, top + 26.0 + (index % rows) as f64 * LEGEND_LINE)
}

/// The words must be escaped already.
pub(super) fn write_legend(out: &mut dyn Write, entries: &[(Symbol, String)], top: f64) -> io::Result<()> {
    for (index, (symbol, words)) in entries.iter().enumerate() {
        let (x, y) = legend_place(index, entries.len().div_ceil(LEGEND_COLUMNS), top);
        match symbol {
            Symbol::Box(style) => {
                writeln!(out, r#"<rect x="{x}" y="{:.1}" width="10" height="10" rx="2" {style}/>"#, y - 9.0)?
            }
            Symbol::Path(path, style) => {
                writeln!(out, r#"<path d="M{} {:.1}{path}" {style}/>"#, x + 5.0, y - 4.0)?
            }
        }
        writeln!(out, r#"<text x="{}" y="{y:.1}" font-size="11">{words}</text>"#, x + 16.0)?;
    }
    Ok(())
}

/// The height of a drawing with such a legend.
pub(super) fn height(rows: usize, top: f64) -> f64 {
    (top + 20.0 + rows as f64 * LEGEND_LINE + MARGIN / 2.0).ceil()
}
