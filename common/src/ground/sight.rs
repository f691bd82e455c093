//! What each site sees. This is all that the search, the workers and the store know of terrain, and it could as
//! well come from a sector or a radio planner's polygon.

use super::geometry::Span;

/// How sight is worked out. Heights are in metres.
#[derive(Clone, Debug, PartialEq)]
pub struct Optics {
    /// Of the eye, for a model and a site that have none.
    pub height: f64,
    pub target_height: f64,
    pub refraction: f64,
    /// The longest step, in the unit of the diameters. A ground fills it in.
    pub step: Option<f64>,
    /// For the record only.
    pub source: TerrainSource,
}

/// Where the terrain came from, as the user said it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TerrainSource {
    pub names: Vec<String>,
    pub is_in_feet: bool,
    pub void_height: Option<f64>,
}

impl Default for Optics {
    fn default() -> Self {
        Self {
            height: 10.0,
            target_height: 2.0,
            refraction: 0.25,
            step: None,
            source: TerrainSource::default(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sight {
    /// The places on the lines' axis where a run may begin or end, in rising order.
    pub cuts: Vec<f64>,
    /// One for each site, the given ones first.
    pub outlooks: Vec<Outlook>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outlook {
    /// Of the ground at the site.
    pub elevation: f64,
    /// The runs in sight, each from one cut to a later one, as far as a sensor reaches. There is a list for each
    /// height of mast in stock, the lowest first, and a taller one sees no less within its reach. Or there is one
    /// for all of them, or none if nothing is in sight.
    pub by_mast: Vec<Box<[[u32; 2]]>>,
}

/// What one mast on one site sees.
#[derive(Clone, Copy)]
pub struct Seen<'a> {
    cuts: &'a [f64],
    runs: &'a [[u32; 2]],
}

impl Sight {
    #[inline]
    pub fn seen(&self, site: usize, mast: usize) -> Seen<'_> {
        let lists = &self.outlooks[site].by_mast;
        Seen { cuts: &self.cuts, runs: lists.get(mast).or(lists.first()).map_or(&[], |runs| runs) }
    }

    pub(super) fn fits(&self, sites: usize, masts: usize) -> bool {
        let is_sound = |runs: &[[u32; 2]]| {
            runs.as_flattened().is_sorted_by(|a, b| a < b)
                && runs.last().is_none_or(|run| (run[1] as usize) < self.cuts.len())
        };
        let fits = |Outlook { elevation, by_mast }: &Outlook| {
            elevation.is_finite()
                && [0, 1, masts].contains(&by_mast.len())
                && by_mast.iter().all(|runs| is_sound(runs))
        };
        self.cuts.iter().all(|cut| cut.is_finite())
            && self.cuts.is_sorted()
            && self.outlooks.len() == sites
            && self.outlooks.iter().all(fits)
    }
}

impl<'a> Seen<'a> {
    /// Each from one cut to a later one.
    pub fn cuts(self) -> &'a [[u32; 2]] {
        self.runs
    }

    pub fn is_empty(self) -> bool {
        self.runs.is_empty()
    }

    #[inline]
    pub fn spans(self) -> impl Iterator<Item = Span> + 'a {
        self.runs
            .iter()
            .map(|&[from, to]| Span { from: self.cuts[from as usize], to: self.cuts[to as usize] })
    }

    /// The parts of `spans` that are in sight.
    pub fn of(self, spans: &[Span]) -> Vec<Span> {
        let (mut parts, mut rest) = (Vec::new(), spans);
        for run in self.spans() {
            if rest.first().is_some_and(|first| first.to <= run.from) {
                rest = &rest[rest.partition_point(|span| span.to <= run.from)..];
            }
            let touched = rest.iter().take_while(|span| span.from < run.to);
            parts.extend(touched.map(|span| Span { from: span.from.max(run.from), to: span.to.min(run.to) }));
        }
        parts
    }
}
