//! Generated instances, as files that the reader takes.

use std::io::{self, Write};

use linecover_common::{Disc, Instance};

use crate::text::exact;

type Column = (&'static str, fn(&Disc) -> f64);

/// The two required columns, and the others where some disc uses them.
fn columns_in_use(instance: &Instance) -> Vec<Column> {
    let optional: [Column; 4] = [
        ("linear_cost", |disc| disc.linear_cost),
        ("min_diameter", |disc| disc.min_diameter),
        ("max_diameter", |disc| disc.max_diameter),
        ("count", |disc| disc.count as f64),
    ];
    let in_use = |(_, value): &Column| {
        instance.stock().discs().any(|disc| value(&disc) != value(&Disc::new(0.0, 0.0)))
    };
    let required: [Column; 2] =
        [("fixed_cost", |disc| disc.fixed_cost), ("quadratic_cost", |disc| disc.quadratic_cost)];
    required.into_iter().chain(optional.into_iter().filter(in_use)).collect()
}

pub fn write_stock_csv(out: &mut dyn Write, instance: &Instance) -> io::Result<()> {
    let columns = columns_in_use(instance);
    writeln!(out, "{}", columns.iter().map(|&(title, _)| title).collect::<Vec<_>>().join(","))?;
    for disc in instance.stock().discs() {
        let cell = |(_, value): &Column| {
            Some(value(&disc)).filter(|value| value.is_finite()).map(exact).unwrap_or_default()
        };
        writeln!(out, "{}", columns.iter().map(cell).collect::<Vec<_>>().join(","))?;
    }
    Ok(())
}

pub fn write_stock_json(out: &mut dyn Write, instance: &Instance) -> io::Result<()> {
    let columns = columns_in_use(instance);
    write!(out, "{{\"length\": {}, \"discs\": [", exact(instance.length()))?;
    for (index, disc) in instance.stock().discs().enumerate() {
        let limited = columns.iter().filter(|(_, value)| value(&disc).is_finite());
        let members: Vec<String> =
            limited.map(|(title, value)| format!("\"{title}\": {}", exact(value(&disc)))).collect();
        write!(out, "{}\n  {{{}}}", if index == 0 { "" } else { "," }, members.join(", "))?;
    }
    writeln!(out, "\n]}}")
}
