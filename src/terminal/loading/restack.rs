//! Restacking for a call, in time that the cranes have to spare.

use rayon::prelude::*;
use serde::Serialize;
use utoipa::ToSchema;

use super::seating;
use super::seating::Seat;
use crate::planner::dig::{Series, Ship};
use crate::planner::{Budget, dig};
use crate::terminal::{BlockYard, Failure, Job, JobGroup, JobKind, Loading, Move, Result, Terminal};
use crate::yard::{Lift, LoadingOrder, StowPlan};

/// A week.
pub const LONGEST_RESTACK_S: u32 = 604_800;
/// After some moves the loader may fill the slots with other boxes, and other boxes are then in the way.
const ROUNDS: usize = 4;

#[derive(Debug, Clone, Default, Serialize, ToSchema)]
pub struct Restack {
    /// Block by block, in working order.
    pub moves: Vec<Move>,
    /// The cranes' time for these moves.
    pub cost_s: f64,
    /// The cranes' time that they should save at loading, and the rehandles among that.
    pub saving_s: f64,
    pub rehandles_saved: f64,
    /// The call has no stow plan yet, so the savings are those to expect of a likely one.
    pub expected: bool,
    /// The wall clock ended the search, so another run may find more.
    pub capped: bool,
    /// The moves have not been made.
    pub dry_run: bool,
    pub warnings: Vec<String>,
    /// Each with its block. Its lifts are the next so many of `moves`.
    #[serde(skip)]
    series: Vec<(String, Series)>,
}

impl Restack {
    pub(in crate::terminal) fn add(&mut self, block: &str, series: Series, moves: impl IntoIterator<Item = Move>) {
        self.moves.extend(moves);
        self.cost_s += series.cost_s;
        self.saving_s += series.saving_s;
        self.rehandles_saved += series.rehandles;
        self.series.push((block.to_owned(), series));
    }
}

pub(in crate::terminal) fn check_idle_time(budget_s: f64) -> Result<()> {
    if (0.0..=f64::from(LONGEST_RESTACK_S)).contains(&budget_s) {
        return Ok(());
    }
    Err(Failure::invalid("budget_s", "the idle time is out of range; give from 0 up to a week"))
}

impl Terminal {
    /// The moves that pay, within `budget_s` of each block's crane. They start from the blocks as they stand.
    pub fn plan_restack(
        &self,
        id: &str,
        stow_plan: Option<&StowPlan>,
        budget_s: f64,
        budget: &Budget,
    ) -> Result<Restack> {
        check_idle_time(budget_s)?;
        self.check_idle(id)?;
        let call = &self.call(id)?.record;
        let mut yards = call.all_blocks().map(|block| self.yard(block)).collect::<Result<Vec<_>>>()?;
        let expected = stow_plan.is_none() && call.loading_order == LoadingOrder::StowPlan;
        let has_choice = stow_plan
            .is_some_and(|plan| plan.swap_like_boxes || plan.slots.iter().any(|slot| slot.container.is_none()));
        let mut found: Vec<Vec<Series>> = vec![Vec::new(); yards.len()];
        for _ in 0..if has_choice { ROUNDS } else { 1 } {
            let loading = Loading { stow_plan, ..Loading::default() };
            let seats = (!expected).then(|| self.seats(id, &yards, loading, budget)).transpose()?;
            let steps = seats.map(|(seats, _)| seating::steps(&yards, &seats));
            let in_block = |(index, (block, found)): (usize, (&mut BlockYard, &mut Vec<Series>))| {
                let steps = steps.as_ref().map(|steps| &steps[index][..]);
                let ship = Ship { call_order: block.call_orders[id], expected: &block.expected, steps };
                let left_s = budget_s - found.iter().map(|series| series.cost_s).sum::<f64>();
                let (more, after) = dig::restack(&block.yard, ship, left_s, budget);
                block.yard = after;
                found.extend_from_slice(&more);
                more.len()
            };
            if yards.par_iter_mut().zip(&mut found).enumerate().map(in_block).sum::<usize>() == 0
                || (budget.out_of_time)()
            {
                break;
            }
        }
        let mut restack = Restack { expected, capped: (budget.out_of_time)(), ..Restack::default() };
        for ((name, block), found) in call.all_blocks().zip(&yards).zip(found) {
            for series in found {
                let as_move = |&lift: &Lift| {
                    let record = self.containers.get(&block.numbers[lift.id() as usize])?;
                    Move::of(record, name, block.yard.block(), lift, &Seat::LAST)
                };
                let moves: Vec<Move> = series.lifts.iter().filter_map(as_move).collect();
                restack.add(name, series, moves);
            }
        }
        Ok(restack)
    }

    /// Issues the series that are still possible, in place of the call's earlier restack.
    pub fn restack(&mut self, id: &str, planned: Restack) -> Result<Restack> {
        self.check_idle(id)?;
        let group = JobGroup::Restack(Some(id.into()));
        self.drop_jobs(|job| job.group == group)?;
        self.issue_restack(&group, planned)
    }

    /// Up to the first series in each block that can no longer be made, and without those that no crane can reach.
    pub(in crate::terminal) fn issue_restack(&mut self, group: &JobGroup, planned: Restack) -> Result<Restack> {
        let Restack { expected, capped, warnings, .. } = planned;
        let mut issued = Restack { expected, capped, warnings, ..Restack::default() };
        let mut moves = planned.moves.into_iter();
        for in_block in planned.series.chunk_by(|a, b| a.0 == b.0) {
            let block = &in_block[0].0;
            let mut projection = self.projection(block).ok();
            let mut warning = None;
            for (_, series) in in_block {
                let mut own: Vec<Move> = moves.by_ref().take(series.lifts.len()).collect();
                let as_job = |lift: &Move| Job {
                    from: Some(lift.from),
                    to: lift.to.as_ref().map(|to| to.slot),
                    ..self.job(block, group.clone(), JobKind::Relocate, &lift.container)
                };
                let jobs: Vec<Job> = own.iter().map(as_job).collect();
                if let Some(own) = projection.as_ref().filter(|own| !jobs.iter().all(|job| own.reaches_both_ends(job)))
                {
                    warning
                        .get_or_insert(format!("some moves in block {block} are beyond every crane; {}", own.remedy));
                    continue;
                }
                if projection.take_if(|projection| jobs.iter().any(|job| projection.make(job).is_none())).is_some() {
                    warning.get_or_insert(format!(
                        "block {block} changed meanwhile, so some moves were left out; ask again"
                    ));
                }
                if projection.is_some() {
                    own.iter_mut()
                        .zip(jobs)
                        .try_for_each(|(lift, job)| self.issue(job.clone(), job.to).map(|job| lift.job = job))?;
                    self.touch_block(block);
                    issued.add(block, series.clone(), own);
                }
            }
            issued.warnings.extend(warning);
        }
        Ok(issued)
    }
}
