//! The instance as a mixed-integer model in LP or MPS format, for other solvers.
//!
//! Variables are named after rows, never after the user's names, which only appear in comments.

use std::io::{self, Write};

use linecover_common::{Disc, Instance};

use crate::limits::MAX_PLAIN_MODEL_COPIES;
use crate::text::{ascii, exact, rounded, stock_count};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Formulation {
    /// `f y + a x + b x²`, with a binary `y` for every copy.
    Plain,
    /// `f y + a x + b t` with `x² <= t y`. One integer `y` counts the copies of a row, and `x` is their total.
    Perspective,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "the plain model needs variables for each of {} copies, above the limit of {MAX_PLAIN_MODEL_COPIES}; use --model perspective",
    stock_count(Disc::UNLIMITED.min(*.0))
)]
pub struct TooManyCopies(u64);

pub struct Model<'a> {
    instance: &'a Instance,
    formulation: Formulation,
    /// The length that is 1 in the model.
    unit: f64,
}

/// A power of 1000 that brings the usual diameter to between 0.1 and 100. The tolerances of solvers are absolute,
/// and on the square of a length in metres they give wrong optima.
fn unit_for(instance: &Instance) -> f64 {
    let usual = |disc: Disc| {
        let thriftiest = (disc.fixed_cost / disc.quadratic_cost).sqrt();
        let largest = disc.max_diameter.min(instance.length());
        if thriftiest > 0.0 { thriftiest.min(largest) } else { largest }.max(disc.min_diameter)
    };
    let usable = instance.stock().discs().filter(|disc| disc.count > 0 && disc.max_diameter > 0.0);
    let (sum, rows) = usable.fold((0.0, 0.0), |(sum, rows), disc| (sum + usual(disc).log10(), rows + 1.0));
    1000_f64.powi(((sum / f64::max(rows, 1.0) + 1.0) / 3.0 + 1e-9).floor() as i32)
}

/// The discs that share one set of variables.
struct Group {
    suffix: String,
    disc: Disc,
    has_cone: bool,
    has_square: bool,
}

impl<'a> Model<'a> {
    pub fn new(instance: &'a Instance, formulation: Formulation) -> Result<Self, TooManyCopies> {
        let copies = instance.stock().discs().map(|disc| disc.count).sum();
        if formulation == Formulation::Plain && copies > MAX_PLAIN_MODEL_COPIES {
            return Err(TooManyCopies(copies));
        }
        Ok(Self { instance, formulation, unit: unit_for(instance) })
    }

    /// A quantity whose dimension is this power of a length, in the model's unit, without the noise of converting it.
    fn scaled(&self, value: f64, power: i32) -> f64 {
        if self.unit == 1.0 {
            value
        } else {
            rounded(value / self.unit.powi(power), 15).parse().unwrap_or(value)
        }
    }

    fn length(&self) -> f64 {
        self.scaled(self.instance.length(), 1)
    }

    fn groups(&self) -> impl Iterator<Item = Group> + '_ {
        let plain = self.formulation == Formulation::Plain;
        self.instance.stock().discs().zip(1..).flat_map(move |(disc, row): (Disc, usize)| {
            let largest = disc.max_diameter.min(self.instance.length()).max(disc.min_diameter);
            let mut disc = disc.with_diameters(self.scaled(disc.min_diameter, 1), self.scaled(largest, 1));
            (disc.linear_cost, disc.quadratic_cost) =
                (self.scaled(disc.linear_cost, -1), self.scaled(disc.quadratic_cost, -2));
            let (groups, count) = if plain && disc.count > 1 { (disc.count, 1) } else { (1, disc.count) };
            (1..=groups).map(move |copy| Group {
                suffix: if groups == 1 { row.to_string() } else { format!("{row}_{copy}") },
                disc: disc.with_count(count),
                has_cone: !plain && disc.quadratic_cost > 0.0,
                has_square: plain && disc.quadratic_cost > 0.0,
            })
        })
    }

    fn each(&self, out: &mut dyn Write, lines: impl Fn(&Group) -> Option<String>) -> io::Result<()> {
        self.groups().filter_map(|group| lines(&group)).try_for_each(|text| writeln!(out, "{text}"))
    }

    fn comments(&self, out: &mut dyn Write, mark: char) -> io::Result<()> {
        writeln!(
            out,
            "{mark} Cover a length of {} at least cost. For each row: y discs in use, x their diameter in all.",
            exact(self.instance.length())
        )?;
        writeln!(
            out,
            "{mark} Multiply x by {} for the unit of the stock. Costs are as in the stock.",
            exact(self.unit)
        )?;
        let stock = self.instance.stock();
        let named = (0..stock.len()).filter_map(|index| Some((index + 1, stock.given_name(index)?)));
        named.into_iter().try_for_each(|(row, name)| writeln!(out, "{mark} row {row}: {}", ascii(name)))
    }

    pub fn write_lp(&self, out: &mut dyn Write) -> io::Result<()> {
        self.comments(out, '\\')?;
        writeln!(out, "Minimize\n cost:")?;
        self.each(out, |Group { suffix, disc, has_cone, .. }| {
            let area = if *has_cone {
                format!(" + {} t{suffix}", exact(disc.quadratic_cost))
            } else {
                String::new()
            };
            Some(format!(
                "  + {} y{suffix} + {} x{suffix}{area}",
                exact(disc.fixed_cost),
                exact(disc.linear_cost)
            ))
        })?;
        if self.groups().any(|group| group.has_square) {
            writeln!(out, "  + [")?;
            self.each(out, |group| {
                group
                    .has_square
                    .then(|| format!("  + {} x{} ^2", exact(2.0 * group.disc.quadratic_cost), group.suffix))
            })?;
            writeln!(out, "  ] / 2")?;
        }
        writeln!(out, "Subject To\n cover:")?;
        self.each(out, |group| Some(format!("  + x{}", group.suffix)))?;
        writeln!(out, "  >= {}", exact(self.length()))?;
        self.each(out, |Group { suffix, disc, .. }| {
            Some(format!(" max{suffix}: x{suffix} - {} y{suffix} <= 0", exact(disc.max_diameter)))
        })?;
        self.each(out, |Group { suffix, disc, .. }| {
            (disc.min_diameter > 0.0)
                .then(|| format!(" min{suffix}: x{suffix} - {} y{suffix} >= 0", exact(disc.min_diameter)))
        })?;
        self.each(out, |Group { suffix, has_cone, .. }| {
            has_cone.then(|| format!(" cone{suffix}: [ x{suffix} ^2 - t{suffix} * y{suffix} ] <= 0"))
        })?;
        writeln!(out, "Bounds")?;
        self.each(out, |group| Some(format!(" 0 <= y{} <= {}", group.suffix, group.disc.count)))?;
        writeln!(out, "Generals")?;
        self.each(out, |group| Some(format!(" y{}", group.suffix)))?;
        writeln!(out, "End")
    }

    /// Free MPS. Long indents keep readers that guess between fixed and free columns from guessing fixed.
    pub fn write_mps(&self, out: &mut dyn Write) -> io::Result<()> {
        let entry = |first: &str, second: &str, value: f64| {
            format!("    {first:<18}  {second:<18}  {}", exact(value))
        };
        self.comments(out, '*')?;
        writeln!(out, "NAME          linecover\nROWS\n N  cost\n G  cover")?;
        self.each(out, |group| Some(format!(" L  max{}", group.suffix)))?;
        self.each(out, |group| (group.disc.min_diameter > 0.0).then(|| format!(" G  min{}", group.suffix)))?;
        self.each(out, |group| group.has_cone.then(|| format!(" L  cone{}", group.suffix)))?;
        let column = |group: &Group, variable: char, [cost, max, min]: [f64; 3]| {
            let Group { suffix, disc, .. } = group;
            let name = format!("{variable}{suffix}");
            let mut lines = vec![entry(&name, "cost", cost), entry(&name, &format!("max{suffix}"), max)];
            lines.extend((disc.min_diameter > 0.0).then(|| entry(&name, &format!("min{suffix}"), min)));
            lines.extend((variable == 'x').then(|| entry(&name, "cover", 1.0)));
            Some(lines.join("\n"))
        };
        writeln!(out, "COLUMNS\n    MARKER    'MARKER'                 'INTORG'")?;
        self.each(out, |group| {
            column(group, 'y', [group.disc.fixed_cost, -group.disc.max_diameter, -group.disc.min_diameter])
        })?;
        writeln!(out, "    MARKER    'MARKER'                 'INTEND'")?;
        self.each(out, |group| column(group, 'x', [group.disc.linear_cost, 1.0, 1.0]))?;
        self.each(out, |group| {
            group.has_cone.then(|| entry(&format!("t{}", group.suffix), "cost", group.disc.quadratic_cost))
        })?;
        writeln!(out, "RHS\n{}\nBOUNDS", entry("rhs", "cover", self.length()))?;
        self.each(out, |group| {
            Some(format!(
                " UP {}",
                entry("bounds", &format!("y{}", group.suffix), group.disc.count as f64).trim_start()
            ))
        })?;
        if self.groups().any(|group| group.has_square) {
            writeln!(out, "QMATRIX")?;
        }
        self.each(out, |Group { suffix, disc, has_cone, has_square }| {
            let [x, y, t] = ['x', 'y', 't'].map(|variable| format!("{variable}{suffix}"));
            let cone = || {
                [
                    format!("QCMATRIX   cone{suffix}"),
                    entry(&x, &x, 1.0),
                    entry(&t, &y, -0.5),
                    entry(&y, &t, -0.5),
                ]
                .join("\n")
            };
            has_square.then(|| entry(&x, &x, 2.0 * disc.quadratic_cost)).or_else(|| has_cone.then(cone))
        })?;
        writeln!(out, "ENDATA")
    }
}
