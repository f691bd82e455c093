use linecover_common::{Placement, Solution, Status, WorkerShare};

use super::ConvertError;
use crate::v1;

const STATUSES: [(Status, v1::Status); 10] = [
    (Status::Queued, v1::Status::Queued),
    (Status::Running, v1::Status::Running),
    (Status::Optimal, v1::Status::Optimal),
    (Status::Infeasible, v1::Status::Infeasible),
    (Status::TimeLimit, v1::Status::TimeLimit),
    (Status::NodeLimit, v1::Status::NodeLimit),
    (Status::MemoryLimit, v1::Status::MemoryLimit),
    (Status::Interrupted, v1::Status::Interrupted),
    (Status::Cancelled, v1::Status::Cancelled),
    (Status::Undecided, v1::Status::Undecided),
];

impl v1::Solution {
    /// All but the cover, the ground and the workers.
    pub fn figures(solution: &Solution) -> Self {
        let status = STATUSES
            .iter()
            .find(|(own, _)| *own == solution.status)
            .map_or(v1::Status::Unspecified, |&(_, wire)| wire);
        let Solution { cost, lower_bound, length, reach, nodes, open_nodes, depth, seconds, .. } = *solution;
        Self {
            status: status.into(),
            cost,
            lower_bound,
            length,
            reach,
            nodes,
            open_nodes,
            depth,
            seconds,
            upper_bound: solution.upper_bound,
            covered_share: solution.shares.map(|[covered, _]| covered),
            reachable_share: solution.shares.map(|[_, reachable]| reachable),
            ..Self::default()
        }
    }
}

impl From<&Solution> for v1::Solution {
    fn from(solution: &Solution) -> Self {
        Self {
            ground: solution.ground.as_ref().map(v1::Ground::without_sight),
            ..Self::without_ground(solution)
        }
    }
}

impl v1::Solution {
    pub fn without_ground(solution: &Solution) -> Self {
        let placement = |placement: &Placement| {
            let Placement { row, copies, diameter, start, cost, .. } = *placement;
            v1::Placement { row: row as u64, name: placement.name.clone(), copies, diameter, start, cost }
        };
        let placements = solution.placements.iter().map(placement).collect();
        Self {
            placements,
            sensors: solution.sensors.iter().map(Into::into).collect(),
            bound_anywhere: solution.bound_anywhere,
            stock_share: solution.stock_share,
            installed: solution.installed.iter().map(Into::into).collect(),
            covered: solution.ground.as_ref().map(|_| solution.covered),
            reachable: solution.ground.as_ref().map(|_| solution.reachable),
            uncovered: solution.uncovered.iter().map(Into::into).collect(),
            workers: solution.workers.iter().map(Into::into).collect(),
            ..Self::figures(solution)
        }
    }
}

impl TryFrom<v1::Solution> for Solution {
    type Error = ConvertError;

    fn try_from(message: v1::Solution) -> Result<Self, ConvertError> {
        let &(status, _) = STATUSES
            .iter()
            .find(|(_, wire)| *wire == message.status())
            .ok_or(ConvertError::Unknown("status"))?;
        let placement = |message: v1::Placement| {
            let mut placement = Placement::default();
            (placement.row, placement.name, placement.copies) =
                (message.row as usize, message.name, message.copies);
            (placement.diameter, placement.start, placement.cost) =
                (message.diameter, message.start, message.cost);
            placement
        };
        let mut solution = Self::empty(status, message.length, message.reach);
        (solution.cost, solution.lower_bound, solution.seconds) =
            (message.cost, message.lower_bound, message.seconds);
        (solution.nodes, solution.open_nodes, solution.depth) =
            (message.nodes, message.open_nodes, message.depth);
        solution.placements = message.placements.into_iter().map(placement).collect();
        solution.workers = message.workers.into_iter().map(Into::into).collect();
        solution.sensors = message.sensors.into_iter().map(TryInto::try_into).collect::<Result<_, _>>()?;
        solution.installed =
            message.installed.into_iter().map(TryInto::try_into).collect::<Result<_, _>>()?;
        solution.uncovered =
            message.uncovered.into_iter().map(TryInto::try_into).collect::<Result<_, _>>()?;
        solution.ground = message.ground.map(TryInto::try_into).transpose()?;
        (solution.bound_anywhere, solution.stock_share) = (message.bound_anywhere, message.stock_share);
        solution.upper_bound = message.upper_bound;
        solution.shares = message.covered_share.zip(message.reachable_share).map(Into::into);
        // Earlier releases covered all or nothing.
        let was_covered = solution.ground.is_some() && solution.cost.is_finite();
        let lost: f64 = solution.uncovered.iter().map(|stretch| stretch.length).sum();
        solution.covered = message.covered.unwrap_or(if was_covered { solution.length } else { 0.0 });
        solution.reachable = message.reachable.unwrap_or(solution.length - lost);
        Ok(solution)
    }
}

impl From<&WorkerShare> for v1::WorkerShare {
    fn from(share: &WorkerShare) -> Self {
        Self { name: share.name.clone(), nodes: share.nodes }
    }
}

impl From<v1::WorkerShare> for WorkerShare {
    fn from(message: v1::WorkerShare) -> Self {
        Self::new(message.name, message.nodes)
    }
}
