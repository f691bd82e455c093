//! The subproblems and covers of a ground job.

use std::sync::Arc;

use linecover_common::ground::{Cover, Decision, Pick, Role, Start, Subproblem, Tally};
use linecover_common::search::Malformed;

use super::bits::{from_bytes, to_bytes};
use super::{ConvertError, required};
use crate::v1::{self, decision::Kind};

const UNEVEN: &str = "the columns of a ground message differ in length";

fn to_columns<'a>(picks: impl Iterator<Item = &'a Pick>) -> v1::Picks {
    let (sites, kinds, reaches) = picks.map(|pick| (pick.site, pick.kind, pick.reach)).collect();
    v1::Picks { sites, kinds, reaches }
}

fn from_columns(v1::Picks { sites, kinds, reaches }: v1::Picks) -> Result<Vec<Pick>, Malformed> {
    Malformed::unless(sites.len() == kinds.len() && sites.len() == reaches.len(), UNEVEN)?;
    Ok(sites
        .into_iter()
        .zip(kinds)
        .zip(reaches)
        .map(|((site, kind), reach)| Pick { site, kind, reach })
        .collect())
}

impl From<&Cover> for v1::Cover {
    fn from(cover: &Cover) -> Self {
        Self { ground: Some(to_columns(cover.picks.iter())), cost: cover.value, ..Self::default() }
    }
}

impl TryFrom<v1::Cover> for Cover {
    type Error = ConvertError;

    fn try_from(message: v1::Cover) -> Result<Self, ConvertError> {
        Ok(Self { picks: from_columns(required(message.ground, "ground")?)?, value: message.cost })
    }
}

impl From<&Subproblem> for v1::Subproblem {
    fn from(subproblem: &Subproblem) -> Self {
        let decision = |decision: &Decision| {
            let kind = match decision.clone() {
                Decision::Tally(Tally { sites, kind, min, max }) => {
                    Kind::Tally(v1::Tally { sites, kind, min, max })
                }
                Decision::Reach { site, min, max } => Kind::Reach(v1::ReachRange { site, min, max }),
            };
            v1::Decision { kind: Some(kind) }
        };
        let role = match subproblem.role {
            Role::Tree => v1::Role::Tree,
            Role::Dive => v1::Role::Dive,
            Role::Replan => v1::Role::Replan,
        };
        let start = &*subproblem.start;
        let (cell_ends, cell_prices) = start.cells.iter().copied().unzip();
        let ground = v1::GroundSubproblem {
            role: role.into(),
            steps: subproblem.steps,
            decisions: subproblem.decisions.iter().map(decision).collect(),
            closed: to_bytes(&subproblem.closed, subproblem.closed.len()),
            seed: subproblem.seed,
            cell_ends,
            cell_prices,
            columns: Some(to_columns(start.columns.iter().map(|(pick, _)| pick))),
            shares: start.columns.iter().map(|&(_, share)| share).collect(),
            tolls: start.tolls.clone(),
            balance: start.balance,
            rate: start.rate,
            recent_bounds: start.recent_bounds.clone(),
            known_cost: subproblem.known_cost,
            failures: subproblem.failures,
        };
        Self { bound: subproblem.bound, depth: subproblem.depth, ground: Some(ground), ..Self::default() }
    }
}

impl TryFrom<v1::Subproblem> for Subproblem {
    type Error = ConvertError;

    fn try_from(message: v1::Subproblem) -> Result<Self, ConvertError> {
        let ground = required(message.ground, "ground")?;
        let decision = |decision: v1::Decision| {
            required(decision.kind, "kind").map(|kind| match kind {
                Kind::Tally(v1::Tally { sites, kind, min, max }) => {
                    Decision::Tally(Tally { sites, kind, min, max })
                }
                Kind::Reach(v1::ReachRange { site, min, max }) => Decision::Reach { site, min, max },
            })
        };
        let role = match ground.role.try_into().map_err(|_| ConvertError::Unknown("role"))? {
            v1::Role::Tree => Role::Tree,
            v1::Role::Dive => Role::Dive,
            v1::Role::Replan => Role::Replan,
        };
        let picks = from_columns(ground.columns.unwrap_or_default())?;
        Malformed::unless(
            picks.len() == ground.shares.len() && ground.cell_ends.len() == ground.cell_prices.len(),
            UNEVEN,
        )?;
        let start = Start {
            cells: ground.cell_ends.into_iter().zip(ground.cell_prices).collect(),
            columns: picks.into_iter().zip(ground.shares).collect(),
            tolls: ground.tolls,
            balance: ground.balance,
            rate: ground.rate,
            recent_bounds: ground.recent_bounds,
        };
        Ok(Self {
            bound: message.bound,
            depth: message.depth,
            steps: ground.steps,
            role,
            seed: ground.seed,
            decisions: ground.decisions.into_iter().map(decision).collect::<Result<_, _>>()?,
            closed: from_bytes(&ground.closed, 8 * ground.closed.len()),
            start: Arc::new(start),
            known_cost: ground.known_cost,
            failures: ground.failures,
        })
    }
}
