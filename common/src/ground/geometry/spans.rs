//! Parts of the lines, as intervals of the metres along them. A list of spans is sorted and has no overlaps.

/// A hole shorter than this is rounding.
pub const SHORTEST: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub from: f64,
    pub to: f64,
}

impl Span {
    #[inline]
    pub fn length(&self) -> f64 {
        self.to - self.from
    }

    pub fn middle(&self) -> f64 {
        0.5 * (self.from + self.to)
    }
}

pub fn length(spans: &[Span]) -> f64 {
    spans.iter().map(Span::length).sum()
}

/// Adds a span that starts no earlier than the last one.
#[inline]
pub fn append(spans: &mut Vec<Span>, span: Span) {
    match spans.last_mut() {
        Some(last) if span.from <= last.to => last.to = last.to.max(span.to),
        _ => spans.push(span),
    }
}

pub fn union(spans: impl IntoIterator<Item = Span>) -> Vec<Span> {
    let mut sorted: Vec<Span> = spans.into_iter().collect();
    sorted.sort_unstable_by(|a, b| a.from.total_cmp(&b.from));
    let mut joined = Vec::new();
    sorted.into_iter().for_each(|span| append(&mut joined, span));
    joined
}

/// What at least one of these spans holds, what at least two do, and so on for `depth` lists.
pub fn stacked(spans: impl IntoIterator<Item = Span>, depth: usize) -> Vec<Vec<Span>> {
    if depth == 1 {
        return vec![union(spans)];
    }
    let mut edges: Vec<(f64, bool)> =
        spans.into_iter().flat_map(|span| [(span.from, false), (span.to, true)]).collect();
    edges.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let (mut layers, mut starts) = (vec![Vec::new(); depth], Vec::new());
    for (along, is_end) in edges {
        if !is_end {
            starts.push(along);
        } else if let Some(from) = starts.pop().filter(|&from| from < along && starts.len() < depth) {
            append(&mut layers[starts.len()], Span { from, to: along });
        }
    }
    layers
}

/// The spans that overlap `window`, whole.
pub fn touching(spans: &[Span], window: Span) -> &[Span] {
    let rest = &spans[spans.partition_point(|span| span.to <= window.from)..];
    &rest[..rest.partition_point(|span| span.from < window.to)]
}

/// Quickest with the shorter list first.
pub fn common<'a>(few: &'a [Span], many: &'a [Span]) -> impl Iterator<Item = Span> + 'a {
    few.iter().flat_map(|&window| {
        let clipped =
            move |span: &Span| Span { from: span.from.max(window.from), to: span.to.min(window.to) };
        touching(many, window).iter().map(clipped)
    })
}

/// What `removed` leaves of `spans`, but for slivers.
pub fn without(spans: &[Span], removed: &[Span]) -> Vec<Span> {
    let mut left = Vec::new();
    for &span in spans {
        let mut from = span.from;
        for cut in touching(removed, span).iter().chain([&Span { from: span.to, to: span.to }]) {
            if cut.from - from > SHORTEST {
                left.push(Span { from, to: cut.from });
            }
            from = cut.to;
        }
    }
    left
}

/// Some runs, each with a sliver to both sides. That counts, or it and another sliver that is let pass could make a
/// real hole together.
pub fn around(runs: &[Span]) -> Vec<Span> {
    union(runs.iter().map(|run| Span { from: run.from - SHORTEST, to: run.to + SHORTEST }))
}

/// Like [`without`], but quick for a few runs among many spans.
pub fn remove(spans: &mut Vec<Span>, runs: &[Span]) {
    for &run in runs {
        let first = spans.partition_point(|span| span.to <= run.from);
        let touched = first..first + touching(&spans[first..], run).len();
        let left = without(&spans[touched.clone()], &[run]);
        spans.splice(touched, left);
    }
}
