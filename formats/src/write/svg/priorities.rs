//! What matters more than the rest: a band as wide as a line's weight, ties across what must be covered, and marks
//! on sites. The map's script draws the same.

use std::collections::BTreeMap;
use std::io::{self, Write};

use linecover_common::Site;

use super::canvas::{Circle, Symbol, escaped};
use super::map::Map;
use crate::text::{counted, rounded};
use crate::write::ground::GroundPlan;

const BAND: &str = "#c3cad0";
const TIES: &str = r##"fill="none" stroke="#1c2733" stroke-width="11" stroke-dasharray="1.6 3""##;

/// A kind of site, and how it is drawn about the point where a path has got to.
struct Mark {
    name: &'static str,
    is_on: fn(&Site) -> bool,
    path: &'static str,
    colour: &'static str,
}

const MARKS: [Mark; 2] = [
    Mark {
        name: "required",
        is_on: |site| site.requirement().is_some(),
        path: "m0-8 8 8-8 8-8-8z",
        colour: "#1c2733",
    },
    Mark {
        name: "excluded",
        is_on: |site| site.is_excluded && site.installed_diameter.is_none(),
        path: "m-4-4 8 8m0-8-8 8",
        colour: "#9a3b33",
    },
];

impl Mark {
    fn style(&self) -> String {
        format!(r#"fill="none" stroke="{}" stroke-width="1.6""#, self.colour)
    }
}

pub(super) fn legend(plan: GroundPlan) -> Vec<(Symbol, String)> {
    let (parts, mut entries) = (plan.ground.parts(), Vec::new());
    if let Some(range) = plan.weight_range() {
        let [least, greatest] = range.map(|weight| rounded(weight, 4));
        let key = escaped(parts.priority_source.weight.as_deref().unwrap_or("weight"), 20);
        entries.push((
            Symbol::Box(format!(r#"fill="{BAND}""#)),
            format!("{key} from {least} to {greatest} · wider counts more"),
        ));
    }
    if plan.must_cover_count() > 0 {
        let which = plan.must_cover_text().unwrap_or_else(|| counted(plan.must_cover_count() as u64, "line"));
        entries.push((
            Symbol::Path("m-6 0h12", TIES.into()),
            format!("must be covered · {}", escaped(&which, 32)),
        ));
    }
    for mark in MARKS {
        let count = parts.sites.iter().filter(|site| (mark.is_on)(site)).count();
        entries.extend(
            (count > 0)
                .then(|| (Symbol::Path(mark.path, mark.style()), format!("{} site · {count}", mark.name))),
        );
    }
    entries
}

pub(super) fn write_weights(out: &mut dyn Write, plan: GroundPlan, map: &Map) -> io::Result<()> {
    let Some([_, greatest]) = plan.weight_range() else { return Ok(()) };
    let mut by_width: BTreeMap<u8, String> = BTreeMap::new();
    for (line, priority) in plan.lines_by_priority().filter(|(_, priority)| priority.weight > 0.0) {
        *by_width.entry(7 + (15.0 * priority.weight / greatest).round() as u8).or_default() +=
            &map.path(line);
    }
    by_width.into_iter().try_for_each(|(width, data)| {
        writeln!(out, r#"<path class="weight" d="{data}" fill="none" stroke="{BAND}" stroke-width="{width}" stroke-linejoin="round"/>"#)
    })
}

pub(super) fn write_must_cover(out: &mut dyn Write, plan: GroundPlan, map: &Map) -> io::Result<()> {
    let lines = plan.lines_by_priority().filter(|(_, priority)| priority.must_cover);
    match lines.map(|(line, _)| map.path(line)).collect::<String>() {
        data if data.is_empty() => Ok(()),
        data => writeln!(out, r#"<path class="must-cover" d="{data}" {TIES} stroke-linejoin="round"/>"#),
    }
}

pub(super) fn write_marked_sites(out: &mut dyn Write, plan: GroundPlan, map: &Map) -> io::Result<()> {
    for mark in MARKS {
        let sites = plan.ground.parts().sites.iter().filter(|site| (mark.is_on)(site));
        let dots = sites.map(|site| map.circle((site.position, 0.0))).filter(|dot| map.shows(dot));
        let data: String = dots.map(|Circle { x, y, .. }| format!("M{x:.1} {y:.1}{}", mark.path)).collect();
        if !data.is_empty() {
            writeln!(out, r#"<path class="{}" d="{data}" {}/>"#, mark.name, mark.style())?;
        }
    }
    Ok(())
}
