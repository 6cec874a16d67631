//! Restacking a block's imports, in time that its crane has to spare.

use super::departures::Numbering;
use crate::planner::{Budget, imports};
use crate::terminal::loading::restack::check_idle_time;
use crate::terminal::loading::seating::Seat;
use crate::terminal::{JobGroup, Move, Restack, Result, Terminal};
use crate::yard::{Lift, Time};

impl Terminal {
    /// The moves that pay at that time, within `budget_s` of the crane. They start from the block as it stands.
    pub fn plan_block_restack(&self, id: &str, budget_s: f64, at: Time, budget: &Budget) -> Result<Restack> {
        check_idle_time(budget_s)?;
        let departures = [self.departures_in(id, self.projected(id, |_| false)?, at, &mut Numbering::default())?];
        let standing = &departures[0].standing;
        let as_move = |&lift: &Lift| {
            let record = self.containers.get(&standing.numbers[lift.id() as usize])?;
            Move::of(record, id, standing.yard.block(), lift, &Seat::LAST)
        };
        let mut restack = Restack::default();
        for series in imports::restack(
            &*self.rule(&departures, &[], at),
            departures[0].for_planner(),
            budget_s,
            budget.out_of_time,
        ) {
            let moves = Vec::from_iter(series.lifts.iter().filter_map(as_move));
            restack.add(id, series, moves);
        }
        restack.expected = true;
        restack.capped = (budget.out_of_time)();
        Ok(restack)
    }

    /// Issues the moves that are still possible, in place of the block's earlier restack.
    pub fn restack_block(&mut self, id: &str, planned: Restack) -> Result<Restack> {
        let group = JobGroup::Restack(None);
        self.drop_jobs(|job| job.group == group && job.block == id)?;
        self.issue_restack(&group, planned)
    }
}
