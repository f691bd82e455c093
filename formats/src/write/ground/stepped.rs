//! A ground instance as a linear model in LP or MPS format.
//!
//! `c7` counts the discs over stretch 7, as `c6` plus the discs that begin there less those that have ended. That
//! takes two entries for each run of a disc, however many stretches it holds. Where a share is enough, `u7`
//! is 1 if stretch 7 is left out. With a budget, their weighted length is minimised and the cost is a row.

use std::collections::HashSet;
use std::io::{self, Write};

use linecover_common::ground::{Choice, Problem, Stepped};
use linecover_common::{Error, Ground};

use crate::limits::MAX_STEPPED_VARIABLES;
use crate::text::{ascii, exact};

pub struct SteppedModel<'a> {
    ground: &'a Ground,
    stepped: Stepped,
}

fn name(choice: &Choice) -> String {
    format!("y{}_{}_{}", choice.site + 1, choice.row + 1, choice.steps)
}

impl<'a> SteppedModel<'a> {
    pub fn new(ground: &'a Ground, step: Option<f64>) -> Result<Self, Error> {
        Ok(Self { ground, stepped: Problem::new(ground.clone(), 0.0)?.stepped(step, MAX_STEPPED_VARIABLES)? })
    }

    pub fn step(&self) -> f64 {
        self.stepped.step
    }

    /// The rows of the stretches that a choice is in, with its factor in each.
    fn changes(&self, choice: &Choice) -> impl Iterator<Item = (usize, i8)> {
        let both = choice.stretches.iter().flat_map(|range| [(range.start, -1), (range.end, 1)]);
        both.filter(|&(stretch, _)| stretch < self.stepped.stretches)
    }

    fn sites(&self) -> impl Iterator<Item = &[Choice]> {
        self.stepped.choices.chunk_by(|a, b| a.site == b.site)
    }

    /// The choices of each row of the stock that has any, with its number and count.
    fn rows(&self) -> Vec<(usize, u64, Vec<&Choice>)> {
        let mut all: Vec<&Choice> = self.stepped.choices.iter().collect();
        all.sort_by_key(|choice| choice.row);
        let rows = all.chunk_by(|a, b| a.row == b.row);
        rows.map(|same| (same[0].row + 1, self.ground.stock().disc(same[0].row).count, same.to_vec()))
            .collect()
    }

    /// The stretches that may be left out, counted from 1, with their weighted lengths.
    fn optional(&self) -> impl Iterator<Item = (usize, f64)> {
        (1..=self.stepped.stretches).filter_map(|stretch| Some((stretch, self.worth(stretch)?)))
    }

    fn worth(&self, stretch: usize) -> Option<f64> {
        self.stepped.worths.as_ref()?[stretch - 1]
    }

    /// A stretch that needs one sensor is left out whole or not at all in any optimum. Others have to be made to.
    fn whole(&self) -> impl Iterator<Item = usize> {
        self.optional().map(|(stretch, _)| stretch).filter(|stretch| self.stepped.needs[stretch - 1] > 1.0)
    }

    /// The names of the rows that sum the costs and what is left out, and the limit of the one that is no objective.
    fn sums(&self) -> ([&'static str; 2], Option<f64>) {
        match self.stepped.budget {
            Some(budget) => (["budget", "left_out"], Some(budget)),
            None => (["cost", "spare"], self.stepped.worths.as_ref().map(|_| self.stepped.spare)),
        }
    }

    /// The sites that must get a sensor, counted from 1, with their choices. One may have none.
    fn required(&self) -> impl Iterator<Item = (usize, &[Choice])> {
        let choices = &self.stepped.choices;
        self.stepped.required.iter().map(move |&site| {
            (
                site + 1,
                &choices[choices.partition_point(|choice| choice.site < site)
                    ..choices.partition_point(|choice| choice.site <= site)],
            )
        })
    }

    fn comments(&self, out: &mut dyn Write, mark: char) -> io::Result<()> {
        writeln!(
            out,
            "{mark} Cover every stretch of the lines at least cost. yS_R_K is a sensor on site S from row R of the stock."
        )?;
        writeln!(
            out,
            "{mark} Its diameter is K steps, brought within its limits. step: {}",
            exact(self.stepped.step)
        )?;
        if self.stepped.budget.is_some() {
            writeln!(
                out,
                "{mark} With a budget: uN is 1 if stretch N is left out, their weighted length is minimised, and the row budget limits the cost."
            )?;
        } else if self.stepped.worths.is_some() {
            writeln!(
                out,
                "{mark} A share is enough: uN is 1 if stretch N is left out, and the row spare limits their weighted length."
            )?;
        }
        let stock = self.ground.stock();
        for (row, name) in (0..stock.len()).filter_map(|index| Some((index + 1, stock.given_name(index)?))) {
            writeln!(out, "{mark} row {row}: {}", ascii(name))?;
        }
        self.sites().try_for_each(|choices| {
            let (site, at) = (choices[0].site + 1, self.stepped.positions[choices[0].site]);
            let row = self.ground.parts().sites.get(site - 1).and_then(|site| site.row);
            let row = row.map_or(String::new(), |row| format!(" (row {row} of the sites)"));
            writeln!(out, "{mark} site {site}: latitude {} longitude {}{row}", at.latitude, at.longitude)
        })
    }

    pub fn write_lp(&self, out: &mut dyn Write) -> io::Result<()> {
        let Stepped { choices, stretches, .. } = &self.stepped;
        self.comments(out, '\\')?;
        let (([costs, left_out], limit), needs) = (self.sums(), &self.stepped.needs);
        let write_sum = |out: &mut dyn Write, is_of_costs: bool| {
            writeln!(out, " {}:\n  0 c0", if is_of_costs { costs } else { left_out })?;
            match is_of_costs {
                true => choices
                    .iter()
                    .try_for_each(|choice| writeln!(out, "  + {} {}", exact(choice.cost), name(choice))),
                false => {
                    self.optional().try_for_each(|(at, worth)| writeln!(out, "  + {} u{at}", exact(worth)))
                }
            }
        };
        writeln!(out, "Minimize")?;
        write_sum(out, self.stepped.budget.is_none())?;
        let mut entries = vec![Vec::new(); *stretches];
        for choice in choices {
            self.changes(choice).for_each(|(stretch, factor)| entries[stretch].push((choice, factor)));
        }
        writeln!(out, "Subject To\n start: c0 = 0")?;
        for (before, entries) in entries.iter().enumerate() {
            writeln!(out, " stretch{0}: c{0} - c{before}", before + 1)?;
            entries.iter().try_for_each(|&(choice, factor)| {
                writeln!(out, "  {} {}", if factor < 0 { '-' } else { '+' }, name(choice))
            })?;
            writeln!(out, "  = 0")?;
        }
        let of_sites =
            self.sites().map(|same| (format!("site{}", same[0].site + 1), 1, same.iter().collect()));
        for (title, most, members) in of_sites.chain(
            self.rows().into_iter().map(|(row, count, members)| (format!("stock{row}"), count, members)),
        ) {
            writeln!(out, " {title}:")?;
            Vec::<&Choice>::into_iter(members)
                .try_for_each(|choice| writeln!(out, "  + {}", name(choice)))?;
            writeln!(out, "  <= {most}")?;
        }
        for (site, choices) in self.required() {
            writeln!(out, " required{site}:\n  0 c0")?;
            choices.iter().try_for_each(|choice| writeln!(out, "  + {}", name(choice)))?;
            writeln!(out, "  >= 1")?;
        }
        self.optional()
            .try_for_each(|(at, _)| writeln!(out, " held{at}: c{at} + {0} u{at} >= {0}", needs[at - 1]))?;
        if let Some(limit) = limit {
            write_sum(out, self.stepped.budget.is_some())?;
            writeln!(out, "  <= {}", exact(limit))?;
        }
        writeln!(out, "Bounds")?;
        (1..=*stretches)
            .filter(|&at| self.worth(at).is_none())
            .try_for_each(|at| writeln!(out, " c{at} >= {}", needs[at - 1]))?;
        writeln!(out, "Binaries")?;
        choices.iter().try_for_each(|choice| writeln!(out, " {}", name(choice)))?;
        self.whole().try_for_each(|at| writeln!(out, " u{at}"))?;
        writeln!(out, "End")
    }

    /// Free MPS, with the long indents that keep readers from taking it for fixed.
    pub fn write_mps(&self, out: &mut dyn Write) -> io::Result<()> {
        let (Stepped { choices, stretches, needs, budget, .. }, rows) = (&self.stepped, self.rows());
        let ([costs, left_out], limit) = self.sums();
        let [objective, limited] = if budget.is_some() { [left_out, costs] } else { [costs, left_out] };
        let required: HashSet<usize> = self.required().map(|(site, _)| site).collect();
        let entry = |out: &mut dyn Write, column: &str, row: String, value: f64| {
            writeln!(out, "    {column:<18}  {row:<18}  {}", exact(value))
        };
        self.comments(out, '*')?;
        writeln!(out, "NAME          linecover\nROWS\n N  {objective}")?;
        (1..=*stretches).try_for_each(|stretch| writeln!(out, " E  stretch{stretch}"))?;
        self.sites().try_for_each(|same| writeln!(out, " L  site{}", same[0].site + 1))?;
        rows.iter().try_for_each(|(row, ..)| writeln!(out, " L  stock{row}"))?;
        self.required().try_for_each(|(site, _)| writeln!(out, " G  required{site}"))?;
        self.optional().try_for_each(|(stretch, _)| writeln!(out, " G  held{stretch}"))?;
        limit.into_iter().try_for_each(|_| writeln!(out, " L  {limited}"))?;
        writeln!(out, "COLUMNS\n    MARKER    'MARKER'                 'INTORG'")?;
        for choice in choices {
            let name = name(choice);
            entry(out, &name, costs.into(), choice.cost)?;
            if required.contains(&(choice.site + 1)) {
                entry(out, &name, format!("required{}", choice.site + 1), 1.0)?;
            }
            self.changes(choice).try_for_each(|(stretch, factor)| {
                entry(out, &name, format!("stretch{}", stretch + 1), factor.into())
            })?;
            entry(out, &name, format!("site{}", choice.site + 1), 1.0)?;
            entry(out, &name, format!("stock{}", choice.row + 1), 1.0)?;
        }
        writeln!(out, "    MARKER    'MARKER'                 'INTEND'")?;
        for stretch in 1..=*stretches {
            entry(out, &format!("c{stretch}"), format!("stretch{stretch}"), 1.0)?;
            if stretch < *stretches {
                entry(out, &format!("c{stretch}"), format!("stretch{}", stretch + 1), -1.0)?;
            }
            if let Some(worth) = self.worth(stretch) {
                entry(out, &format!("c{stretch}"), format!("held{stretch}"), 1.0)?;
                entry(out, &format!("u{stretch}"), format!("held{stretch}"), needs[stretch - 1])?;
                entry(out, &format!("u{stretch}"), left_out.into(), worth)?;
            }
        }
        writeln!(out, "RHS")?;
        self.optional()
            .try_for_each(|(stretch, _)| entry(out, "rhs", format!("held{stretch}"), needs[stretch - 1]))?;
        limit.into_iter().try_for_each(|limit| entry(out, "rhs", limited.into(), limit))?;
        self.required().try_for_each(|(site, _)| entry(out, "rhs", format!("required{site}"), 1.0))?;
        self.sites().try_for_each(|same| entry(out, "rhs", format!("site{}", same[0].site + 1), 1.0))?;
        rows.iter()
            .try_for_each(|&(row, count, _)| entry(out, "rhs", format!("stock{row}"), count as f64))?;
        writeln!(out, "BOUNDS")?;
        choices
            .iter()
            .try_for_each(|choice| writeln!(out, " UP bounds              {:<18}  1", name(choice)))?;
        (1..=*stretches).filter(|&stretch| self.worth(stretch).is_none()).try_for_each(|stretch| {
            writeln!(out, " LO bounds              {:<18}  {}", format!("c{stretch}"), needs[stretch - 1])
        })?;
        self.whole().try_for_each(|stretch| writeln!(out, " BV bounds              u{stretch}"))?;
        writeln!(out, "ENDATA")
    }
}
