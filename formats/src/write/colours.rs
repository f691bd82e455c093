//! The colours of all drawings.

/// What is covered over terrain, and what is left out. The map's script has the same.
pub(super) const COVERED: &str = "#0b57d0";
pub(super) const SKIPPED: &str = "#ffb000";
pub(super) const UNREACHABLE: &str = "#e0001b";

/// None is blue, amber or red, which the stretches have.
const OF_FIRST_ROWS: [&str; 12] = [
    "#7b2fb0", "#007a4d", "#8a5216", "#d6479b", "#0e9fb0", "#8a9a00", "#30363b", "#a58be0", "#3fbf5a",
    "#7d1140", "#c49a6c", "#0b4f5c",
];

/// That of a row of the stock, counted from 1. It depends on nothing else, so a model keeps it from plan to plan.
pub(super) fn model_colour(row: usize) -> String {
    if let Some(&colour) = OF_FIRST_ROWS.get(row.saturating_sub(1)) {
        return colour.into();
    }
    // Steps of the golden ratio through the greens and the purples keep neighbouring rows apart.
    let degrees = 190.0 * (row as f64 * 0.618_033_988_75).fract();
    let hue = degrees + if degrees < 120.0 { 70.0 } else { 145.0 };
    let brightest = [115.0, 150.0, 185.0][row % 3];
    let [red, green, blue] = [5.0, 3.0, 1.0].map(|offset: f64| {
        let sector = (offset + hue / 60.0) % 6.0;
        (brightest * (1.0 - 0.75 * sector.min(4.0 - sector).clamp(0.0, 1.0))) as u8
    });
    format!("#{red:02x}{green:02x}{blue:02x}")
}
