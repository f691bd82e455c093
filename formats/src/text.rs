//! Names and numbers as people see them.

use std::borrow::Cow;

/// Whether a character could steer a terminal, reorder the text around it, or break XML.
pub(crate) fn steers_display(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// Text with every such character spelled out as an escape.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(steers_display) {
        return Cow::Borrowed(text);
    }
    let shown = |character: char| {
        if steers_display(character) { character.escape_default().to_string() } else { character.to_string() }
    };
    Cow::Owned(text.chars().map(shown).collect())
}

/// Printable text of at most `most` characters.
pub fn shortened(text: &str, most: usize) -> String {
    let text = printable(text);
    if text.chars().nth(most).is_none() {
        text.into_owned()
    } else {
        text.chars().take(most - 1).chain(['…']).collect()
    }
}

/// A value from a file, fit to stand in a message.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 60))
}

/// Values from a file, of which a message has room for a dozen.
pub(crate) fn listed(texts: &[String]) -> String {
    joined(texts.iter().map(|text| quoted(text)), 12)
}

/// The first `most` items, with commas between them.
pub(crate) fn joined(mut items: impl Iterator<Item = String>, most: usize) -> String {
    let shown: Vec<String> = items.by_ref().take(most).collect();
    shown.join(", ") + if items.next().is_some() { ", …" } else { "" }
}

/// The first `most` lines, printable and not too long, and then how many more there are.
pub(crate) fn abridged(lines: &[String], most: usize) -> Vec<String> {
    let more = lines.get(most).map(|_| format!("and {} more", lines.len() - most));
    lines.iter().take(most).map(|line| shortened(line, 400)).chain(more).collect()
}

/// A number rounded to significant `digits`, without trailing zeros.
pub fn rounded(value: f64, digits: usize) -> String {
    exact(format!("{value:.*e}", digits - 1).parse().unwrap_or(value))
}

/// The shortest text that reads back as `value`.
pub fn exact(value: f64) -> String {
    if value == 0.0 || (1e-5..1e15).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// "1 disc", "2 discs".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A name that a spreadsheet will not run as a formula: those it would get a leading apostrophe.
pub fn as_text_cell(name: &str) -> String {
    let name = printable(name);
    let starts_formula = name.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    format!("{}{name}", if starts_formula { "'" } else { "" })
}

/// Text that XML and HTML show as it is.
pub(crate) fn markup_text(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A share in per cent, rounded up to three digits, so that a gap never looks smaller than it is.
pub fn percent(share: f64) -> String {
    let step = 10_f64.powf((100.0 * share).log10().floor() - 2.0);
    format!(
        "{}%",
        if share > 0.0 { rounded((100.0 * share / step - 1e-9).ceil() * step, 3) } else { "0".into() }
    )
}

/// A share in per cent, rounded down, so that a cover never looks larger than it is and can be asked for as it stands.
pub fn share_in_percent(share: f64) -> String {
    in_percent(share, |steps| (steps + 1e-7).floor())
}

/// An upper bound on a share, in per cent, rounded up so that it stays true.
pub fn bound_in_percent(share: f64) -> String {
    in_percent(share, |steps| (steps - 1e-7).ceil() + 0.0)
}

fn in_percent(share: f64, round: fn(f64) -> f64) -> String {
    let places = if (0.001..=0.9999).contains(&share) { 1e4 } else { 1e6 };
    format!("{}%", exact(round(share * places) / (places / 100.0)))
}

/// What stands for a budget or a count that has no limit.
pub(crate) const UNLIMITED: &str = "unlimited";

/// A number of sensors in stock.
pub(crate) fn stock_count(count: u64) -> String {
    if count == linecover_common::Disc::UNLIMITED { UNLIMITED.into() } else { count.to_string() }
}

/// A name for a comment in a model file. Readers of those have short line buffers and know only ASCII.
pub(crate) fn ascii(name: &str) -> String {
    shortened(name, 100).replace(|character: char| !character.is_ascii(), "?")
}
