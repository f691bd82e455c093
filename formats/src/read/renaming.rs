//! Columns that the user gives another title.

use std::borrow::Cow;
use std::str::FromStr;

use super::lengths::unit_in;
use super::schema::Schema;
use super::titles::split_unit;

/// What a table lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Stock,
    Sites,
}

/// `OLD=NEW`, with `stock:` or `sites:` in front if it is for only those tables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Renaming {
    subject: Option<Subject>,
    pub old: String,
    /// An empty title leaves the column out.
    new: String,
}

#[derive(Debug, thiserror::Error)]
#[error("expected OLD=NEW, as in Weite=Range or sites:Rent=site_cost")]
pub struct NotARenaming;

impl FromStr for Renaming {
    type Err = NotARenaming;

    fn from_str(text: &str) -> Result<Self, NotARenaming> {
        let scopes = [("stock:", Subject::Stock), ("sites:", Subject::Sites)];
        let scoped = |(prefix, subject)| Some((Some(subject), text.strip_prefix(prefix)?));
        let (subject, rest) = scopes.into_iter().find_map(scoped).unwrap_or((None, text));
        let (old, new) =
            rest.rsplit_once('=').filter(|(old, _)| !old.trim().is_empty()).ok_or(NotARenaming)?;
        Ok(Self { subject, old: old.trim().into(), new: new.trim().into() })
    }
}

impl Renaming {
    pub(super) fn fits(&self, schema: &Schema, title: &str) -> bool {
        let subject = if schema.has_vendors { Subject::Stock } else { Subject::Sites };
        self.subject.is_none_or(|own| own == subject)
            && self.old.to_lowercase() == title.trim().to_lowercase()
    }

    /// The numbers keep the unit that the old title gave them, unless the new one names another.
    fn title(&self) -> String {
        let unit = split_unit(&self.old).1.or_else(|| Some(unit_in(&self.old)?.symbol));
        let needs_unit =
            !self.new.is_empty() && split_unit(&self.new).1.is_none() && unit_in(&self.new).is_none();
        match unit.filter(|_| needs_unit) {
            Some(unit) => format!("{} ({unit})", self.new),
            None => self.new.clone(),
        }
    }
}

pub(super) fn renamed<'a>(schema: &Schema, titles: &'a [String], all: &[Renaming]) -> Cow<'a, [String]> {
    if all.is_empty() {
        return titles.into();
    }
    let last_for = |title| all.iter().rfind(|renaming| renaming.fits(schema, title));
    titles.iter().map(|title| last_for(title).map_or_else(|| title.clone(), Renaming::title)).collect()
}
