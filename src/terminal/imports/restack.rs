//! Restacking a block's imports, in time that its crane has to spare.

use std::collections::{BTreeMap, BTreeSet};

use super::departures::Numbering;
use crate::planner::dig::Series;
use crate::planner::{Budget, imports};
use crate::terminal::loading::restack::check_idle_time;
use crate::terminal::loading::seating::Seat;
use crate::terminal::{JobGroup, Move, Restack, Result, StillAboard, Terminal};
use crate::yard::{Length, Lift, Time};

/// The blocks that share with this one the imports still `aboard`, itself among them.
pub fn blocks_discharging_with<'a>(aboard: &'a BTreeMap<String, StillAboard>, id: &str) -> BTreeSet<&'a str> {
    let lists = aboard.values().filter(|list| list.blocks.iter().any(|block| block == id));
    lists.flat_map(|list| &list.blocks).map(String::as_str).collect()
}

impl Terminal {
    /// Over the blocks that discharge with this one. A pair that another's crane has been told to clear counts as cleared.
    fn length_without_room(&self, id: &str) -> Result<Option<Length>> {
        let mut blocks = Vec::from_iter(blocks_discharging_with(&self.imports.aboard, id));
        blocks.retain(|&block| self.blocks.contains_key(block));
        let yard = |&block: &&str| Ok(self.projected(block, |_| block != id)?.yard);
        let yards = blocks.iter().map(yard).collect::<Result<Vec<_>>>()?;
        Ok(imports::length_without_room(&yards, self.due(&blocks).map(|each| each * blocks.len() as f32)))
    }

    /// The moves that pay at that time, within `budget_s` of the crane. They start from the block as it stands.
    /// Before them come any that make room for listed boxes.
    pub fn plan_block_restack(&self, id: &str, budget_s: f64, at: Time, budget: &Budget) -> Result<Restack> {
        check_idle_time(budget_s)?;
        let departures = [self.departures_in(id, self.projected(id, |_| false)?, at, &mut Numbering::default())?];
        let standing = &departures[0].standing;
        let as_move = |&lift: &Lift| {
            let record = self.containers.get(&standing.numbers[lift.id() as usize])?;
            Move::of(record, id, standing.yard.block(), lift, &Seat::LAST)
        };
        let rule = self.rule(&departures, &[], at);
        let mut block = departures[0].for_planner();
        let mut restack = Restack::default();
        let clearing = self.length_without_room(id)?.and_then(|length| {
            let series = imports::clear_pair(&*rule, &mut block, length, budget_s, budget.out_of_time)?;
            let feet = length.feet();
            restack.warnings.push(format!("listed {feet} ft boxes have no room, so a pair of bays is cleared first"));
            Some(series)
        });
        let busy_s = |series: &Series| standing.yard.block().costs.busy_s(standing.yard.crane, &series.lifts);
        let left_s = budget_s - clearing.as_ref().map_or(0.0, busy_s);
        for series in clearing.into_iter().chain(imports::restack(&*rule, block, left_s, budget.out_of_time)) {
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
