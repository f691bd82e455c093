//! Required and excluded sites, and lines that matter more than others.

use std::collections::HashSet;

use linecover_common::Site;
use linecover_common::ground::{Goal, Parts, Required};
use linecover_formats::text::{counted, quoted};

const MOST_NAMED: usize = 12;

/// A note on how many of these sites are required or excluded.
pub fn site_wishes(sites: &[Site]) -> Option<String> {
    let phrase = |is_such: fn(&Site) -> bool, what: &str| {
        let count = sites.iter().filter(|site| is_such(site)).count() as u64;
        (count > 0)
            .then(|| format!("{} {} {what}", counted(count, "site"), if count == 1 { "is" } else { "are" }))
    };
    let phrases =
        [phrase(|site| site.required.is_some(), "required"), phrase(|site| site.is_excluded, "excluded")];
    Some(Vec::from_iter(phrases.into_iter().flatten()).join(", and ")).filter(|note| !note.is_empty())
}

/// What is wrong if the sites from the index `first` on require models that the stock does not have.
pub fn unknown_models(parts: &Parts, first: usize) -> Option<String> {
    let mut seen = HashSet::new();
    let named =
        parts.sites.iter().enumerate().skip(first).filter_map(|(index, site)| match site.requirement()? {
            Required::Model(name) if seen.insert(name) => Some((index, name)),
            _ => None,
        });
    let unknown = named.filter(|&(index, _)| parts.required_row(index).is_err());
    let unknown =
        first_few(unknown.map(|(index, name)| format!("{} (site {})", quoted(name), parts.site_row(index))))?;
    let models = first_few((0..parts.stock.len()).map(|row| quoted(&parts.stock.name(row))))?;
    Some(format!(
        "the column required has {unknown}, but takes yes, no or the name of just one model, of {models}; if it means something else, leave it out with --ignore-column required"
    ))
}

fn first_few(mut items: impl Iterator<Item = String>) -> Option<String> {
    let shown = Vec::from_iter(items.by_ref().take(MOST_NAMED)).join(", ");
    (!shown.is_empty()).then(|| shown + if items.next().is_some() { ", …" } else { "" })
}

/// A note if there are weights, and all is to be covered anyway.
pub fn idle_priorities(parts: &Parts) -> Option<String> {
    let has_zero = parts.priorities.iter().any(|priority| priority.weight == 0.0 && !priority.must_cover);
    let rest = if has_zero {
        "every line is to be covered but those of weight 0"
    } else {
        "every line is to be covered"
    };
    (parts.priority_source.weight.is_some() && parts.goal == Goal::ALL)
        .then(|| format!("weights matter only for a share (--cover) or a --budget; without either, {rest}"))
}
