//! The chart of cost against cover.

use std::io::{self, Write};

use linecover_common::Solution;

use super::canvas::{self, MARGIN, Symbol, TITLE_HEIGHT, WIDTH, escaped};
use super::map::round_length;
use crate::text::{counted, percent, rounded, share_in_percent};
use crate::write::Curve;
use crate::write::ground::GroundPlan;

const LEFT: f64 = 110.0;
const RIGHT: f64 = WIDTH - 2.0 * MARGIN;
const TOP: f64 = TITLE_HEIGHT + 30.0;
const BOTTOM: f64 = 500.0;
/// Of the labels below the axis.
const FOOT: f64 = BOTTOM + 44.0;
const COST: &str = r##"fill="none" stroke="#1c2733" stroke-width="2" stroke-linejoin="round""##;
const BOUND: &str = r##"fill="none" stroke="#66757f" stroke-dasharray="4 3""##;
const BAND: &str = r##"fill="#cfdcf3""##;

/// The greatest share and cost.
struct Axes {
    widest: f64,
    dearest: f64,
}

impl Axes {
    fn x(&self, share: f64) -> f64 {
        LEFT + (RIGHT - LEFT) * share / self.widest
    }

    fn y(&self, cost: f64) -> f64 {
        BOTTOM - (BOTTOM - TOP) * cost / self.dearest
    }

    fn write(&self, out: &mut dyn Write, plan: GroundPlan) -> io::Result<()> {
        let ticks = |most: f64| {
            let step = round_length(most / 5.0);
            (0..=(most / step + 1e-9) as u32).map(move |count| f64::from(count) * step)
        };
        writeln!(
            out,
            r##"<g fill="#566" text-anchor="end"><text x="{}" y="{}">cost</text>"##,
            LEFT - 8.0,
            TOP - 16.0
        )?;
        for cost in ticks(self.dearest) {
            let y = self.y(cost);
            writeln!(
                out,
                r##"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="#dde3e8"/><text x="{}" y="{:.1}">{}</text>"##,
                LEFT - 8.0,
                y + 4.0,
                rounded(cost, 6)
            )?;
        }
        writeln!(out, r##"</g><g fill="#566" text-anchor="middle">"##)?;
        for share in ticks(self.widest) {
            let x = self.x(share);
            writeln!(
                out,
                r##"<path d="M{x:.1} {BOTTOM}v5" stroke="#9aa"/><text x="{x:.1}" y="{}">{}%</text>"##,
                BOTTOM + 19.0,
                rounded(100.0 * share, 6)
            )?;
        }
        writeln!(
            out,
            r#"<text x="{}" y="{}">share covered{}</text></g>"#,
            0.5 * (LEFT + RIGHT),
            FOOT - 4.0,
            plan.by_weight()
        )
    }
}

pub(in crate::write) fn write_curve_svg(out: &mut dyn Write, curve: Curve) -> io::Result<()> {
    let first = curve.first()?;
    let mut points: Vec<&Solution> =
        curve.points.iter().copied().filter(|point| point.cost.is_finite()).collect();
    points.sort_by(|a, b| a.covered_share().total_cmp(&b.covered_share()));
    let greatest = |of: fn(&Solution) -> f64| points.iter().copied().map(of).fold(0.0, f64::max);
    let [widest, dearest] = [greatest(Solution::covered_share), greatest(|point| point.cost)]
        .map(|most| if most > 0.0 { most } else { 1.0 });
    let axes = Axes { widest, dearest };

    canvas::open(out, canvas::height(1, FOOT), &[])?;
    write_heading(out, first, points.len(), greatest(Solution::gap))?;
    axes.write(out, first)?;
    // A bound for the share that was asked for holds for the larger one that is covered too.
    let corners = |cost: fn(&Solution) -> f64| {
        Vec::from_iter(
            points
                .iter()
                .map(|point| format!("{:.1},{:.1} ", axes.x(point.covered_share()), axes.y(cost(point)))),
        )
    };
    let (costs, mut bounds) = (corners(|point| point.cost).concat(), corners(|point| point.lower_bound));
    bounds.reverse();
    let bounds = bounds.concat();
    writeln!(out, r#"<polygon class="band" points="{costs}{bounds}" {BAND}/>"#)?;
    writeln!(out, r#"<polyline class="bound" points="{bounds}" {BOUND}/>"#)?;
    writeln!(out, r#"<polyline class="cost" points="{costs}" {COST}/>"#)?;
    for point in points {
        let (share, sensors) = (point.covered_share(), counted(point.sensors.len() as u64, "sensor"));
        let [cost, bound] = [point.cost, point.lower_bound].map(|figure| rounded(figure, 7));
        writeln!(
            out,
            r#"<circle cx="{:.1}" cy="{:.1}" r="4"><title>{} ({}) by {sensors}: cost {cost}, lower bound {bound}</title></circle>"#,
            axes.x(share),
            axes.y(point.cost),
            share_in_percent(share),
            first.with_unit(point.covered, 5),
        )?;
    }
    let legend = [
        (Symbol::Path("m-6 0h12", COST.into()), "plans: each dot is one"),
        (Symbol::Path("m-6 0h12", BOUND.into()), "lower bound: no plan covers as much for less"),
        (Symbol::Box(BAND.into()), "the most that another plan could save"),
    ];
    canvas::write_legend(out, &legend.map(|(symbol, words)| (symbol, words.into())), FOOT)?;
    writeln!(out, "</svg>")
}

fn write_heading(out: &mut dyn Write, first: GroundPlan, plans: usize, widest_gap: f64) -> io::Result<()> {
    let figures = [
        Some(counted(plans as u64, "plan")),
        (plans > 0).then(|| format!("largest gap {}", percent(widest_gap))),
        Some(counted(first.ground.site_count() as u64, "site")),
        (first.redundancy() > 1).then(|| format!("redundancy {}", first.redundancy())),
        first
            .ground
            .parts()
            .priority_source
            .weight
            .as_ref()
            .map(|key| format!("weight {}", escaped(key, 30))),
        first.must_cover_text().map(|which| format!("must cover {}", escaped(&which, 40))),
    ];
    let title = format!("Cost against cover, for {} of line", first.with_unit(first.solution.length, 5));
    canvas::write_titles(out, &title, &Vec::from_iter(figures.into_iter().flatten()).join(" · "))
}
