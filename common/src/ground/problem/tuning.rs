//! Switches for the techniques of the search, so that benchmarks can weigh each.

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Tuning {
    pub rings: bool,
    pub glances: bool,
    pub discount: bool,
    pub vector_instructions: bool,
    pub closing_sites: bool,
    pub trial_branching: bool,
    pub dives: bool,
    pub replanning: bool,
    pub set_cover: bool,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            rings: true,
            glances: true,
            discount: true,
            vector_instructions: true,
            closing_sites: true,
            trial_branching: true,
            dives: true,
            replanning: true,
            set_cover: true,
        }
    }
}

impl Tuning {
    pub(in crate::ground) fn arch(&self) -> pulp::Arch {
        if self.vector_instructions { pulp::Arch::new() } else { pulp::Arch::Scalar }
    }
}
