//! The sheet of a plan's figures and settings.

use rust_xlsxwriter::{Worksheet, XlsxError};

use super::RESULT_SHEET;
use super::sheet::{Entry, Look, pairs};
use crate::write::ground::{CAUSES, GroundPlan};
use crate::write::overview::Overview;

pub(super) fn sheet(plan: &Overview) -> Result<Worksheet, XlsxError> {
    let heading = plan.heading();
    let of = |key: &str| heading[key].as_str().map_or(heading[key].as_f64().into(), Entry::from);
    let count = |count: usize| Entry::from(count as f64);
    let account = plan.on_ground.filter(|plan| plan.needs_account());
    let stated = |key: &str| account.map(|_| of(key)).into();
    let [skipped, unreachable] = CAUSES.map(|cause| Entry::from(account.map(|plan| plan.left_out(cause))));
    let unit = plan.unit.map_or("", |unit| unit.symbol);
    let gap = if heading["budget"].is_null() {
        "The most that another plan could save"
    } else {
        "Between the covered share and the upper bound"
    };
    let share =
        if account.is_some_and(GroundPlan::is_weighted) { "By weight: of length times weight" } else { "" };
    let lack = if account.is_some_and(|plan| plan.redundancy() > 1) {
        "Left out, as too few sites can cover it"
    } else {
        "Left out, as no site can cover it"
    };
    let lines = [
        ("Status", of("status"), Look::Text, ""),
        ("Cost", of("cost"), Look::Money, ""),
        ("Lower bound", of("lower_bound"), Look::Money, "No plan for the same input costs less"),
        ("Gap", of("gap"), Look::Share, gap),
        ("New sensors", count(plan.sensors.len()), Look::Count, ""),
        (
            "Installed sensors",
            plan.ground.map(|_| count(plan.installed.len())).into(),
            Look::Count,
            "They cover for free",
        ),
        ("Length", of("length"), Look::Length, "Of all lines"),
        ("Covered", stated("covered"), Look::Length, ""),
        ("Skipped", skipped, Look::Length, "Left out, though a site could cover it"),
        ("Unreachable", unreachable, Look::Length, lack),
        ("Covered share", stated("covered_share"), Look::Share, share),
        ("Cover", stated("cover"), Look::Share, "What was asked for"),
        ("Budget", stated("budget"), Look::Money, "The most that may be spent"),
        (
            "Upper bound",
            stated("upper_bound"),
            Look::Share,
            "No plan on these sites within the budget covers a larger share",
        ),
        ("Redundancy", stated("redundancy"), Look::Count, "How many sensors must watch a covered point"),
        ("Weight", stated("weight"), Look::Text, "The property that says how much a line counts"),
        ("Must cover", stated("must_cover"), Look::Text, "Lines that are covered in any case"),
        ("Reachable share", stated("reachable_share"), Look::Share, "What all sites together could cover"),
        ("Unit", of("unit"), Look::Text, "Of all lengths and diameters"),
        ("Sites", of("sites"), Look::Count, "Where a sensor could stand"),
        ("Spacing", of("spacing"), Look::Length, "Between generated sites"),
        ("Offset", of("offset"), Look::Length, "Of generated sites from the lines, at most"),
        ("Margin", of("margin"), Look::Length, "Covered beyond every point"),
        ("Terrain", of("terrain"), Look::Text, "Sensors cover only what they see over it"),
        ("Terrain unit", of("terrain_unit"), Look::Text, "Of its heights, where a file does not say"),
        ("Void height", of("void_height"), Look::Metres, "Of ground that the terrain lacks"),
        ("Height", of("height"), Look::Metres, "Of a mast, where a model has none"),
        ("Target height", of("target_height"), Look::Metres, "Of what must be seen"),
        ("Refraction", of("refraction"), Look::Plain, ""),
        ("Sight step", of("sight_step"), Look::Length, "Between the points at which sight is tested"),
        ("Kind of plan", of("model"), Look::Text, ""),
        ("Job", of("job"), Look::Text, ""),
    ];
    pairs(RESULT_SHEET, &lines, unit)
}
