//! What each part of the lines counts towards a share. Its *worth* is its metres times its weight.

use crate::ground::Parts;
use crate::ground::geometry::{Lines, Span, spans};

const BESIDE_POINT: f64 = 10.0 * spans::SHORTEST;

/// They are scaled to a mean of 1, so that the worth of all lines is their length.
#[derive(Debug, Default)]
pub(in crate::ground) struct Weights {
    /// Where each weight ends on the axis. Beyond the last, it is 1.
    steps: Vec<(f64, f64)>,
    /// What must be covered in any case.
    pub must: Vec<Span>,
    /// What has no weight, and need not be covered either.
    pub idle: Vec<Span>,
}

impl Weights {
    pub fn new(parts: &Parts, lines: &Lines, counted: &[Span]) -> Self {
        if !parts.has_priorities() {
            return Self::default();
        }
        let mut given: Vec<_> =
            (0..parts.lines.len()).map(|line| (lines.given[line].span, parts.priority(line))).collect();
        // A point at the end of another line has no room on the axis.
        let beside = |at: f64| Span { from: at - BESIDE_POINT, to: at + BESIDE_POINT };
        let marked = given.iter().filter(|(_, priority)| priority.must_cover);
        let must =
            spans::union(marked.map(|&(span, _)| if span.length() > 0.0 { span } else { beside(span.from) }));
        given.retain(|(span, _)| span.length() > 0.0);
        given.sort_by(|a, b| a.0.from.total_cmp(&b.0.from));
        let weightless = given.iter().filter(|(_, priority)| priority.weight == 0.0).map(|&(span, _)| span);
        let mut weights = Self {
            steps: given.iter().map(|(span, priority)| (span.to, priority.weight)).collect(),
            idle: spans::without(&spans::union(weightless), &must),
            must,
        };
        weights.steps.dedup_by(|next, last| (next.1 == last.1).then(|| last.0 = next.0).is_some());
        let mean = weights.worth(counted) / spans::length(counted);
        weights.steps.iter_mut().filter(|_| mean > 0.0).for_each(|(_, weight)| *weight /= mean);
        weights
    }

    /// A span, cut where its weight changes.
    pub fn parts(&self, span: Span) -> impl Iterator<Item = (Span, f64)> + '_ {
        let ahead = &self.steps[self.steps.partition_point(|&(end, _)| end <= span.from)..];
        ahead.iter().chain(&[(f64::INFINITY, 1.0)]).scan(span.from, move |from, &(end, weight)| {
            let to = end.min(span.to);
            (*from < span.to).then(|| (Span { from: std::mem::replace(from, to), to }, weight))
        })
    }

    pub fn worth(&self, spans: &[Span]) -> f64 {
        if self.steps.is_empty() {
            return spans::length(spans);
        }
        spans.iter().flat_map(|&span| self.parts(span)).map(|(part, weight)| part.length() * weight).sum()
    }

    /// The parts of some spans that must be covered, but for slivers.
    pub fn musts_in<'a>(&'a self, spans: &'a [Span]) -> impl Iterator<Item = Span> + 'a {
        let spans = if self.must.is_empty() { &[] } else { spans };
        spans::common(spans, &self.must).filter(|span| span.length() > spans::SHORTEST)
    }

    /// The worth of some holes, which is infinite if one of them must be covered.
    pub fn loss(&self, holes: &[Span]) -> f64 {
        if self.musts_in(holes).next().is_some() { f64::INFINITY } else { self.worth(holes) }
    }
}
