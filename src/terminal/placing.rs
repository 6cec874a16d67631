//! Finds slots for a call's boxes, whatever brings them: asks the blocks' planners in turn, and checks their answers.

use std::collections::VecDeque;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::forecast::{Forecast, hours};
use crate::planner::blocks::rank_blocks;
use crate::planner::{Answer, Chosen, Incoming, NoRoom, Placement};
use crate::terminal::state::plan_request::{BlockRequest, PlanRequest};
use crate::terminal::{BlockRecord, CallState, Code, Failure, JobGroup, Result, Terminal, booking_id};
use crate::yard::{Cargo, ContainerNumber, CraneRoute, Lift, Priority, Time, Unit, counted};

const SECONDS_AN_HOUR: f64 = 3600.0;

/// How the answer was found. With full effort and neither flag, equal input gives an equal answer.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Search {
    /// The share of the full search that was run. It falls under load.
    pub effort: f64,
    /// The wall clock ended the search.
    pub capped: bool,
    /// The strategy failed, and a simple rule chose a legal slot.
    pub fallback: bool,
}

impl Search {
    pub const FULL: Self = Self { effort: 1.0, capped: false, fallback: false };
}

/// Boxes that one block must take together.
pub struct Placing<'a> {
    /// With the boxes counted in, but with the blocks' shares as they were.
    pub call: &'a CallState,
    pub forecast: &'a Arc<Forecast>,
    pub at: Time,
    pub boxes: Vec<Newcomer<'a>>,
}

pub struct Newcomer<'a> {
    pub number: &'a ContainerNumber,
    pub cargo: Cargo,
    pub rank: u16,
    /// The index of its entry among the call's bookings.
    pub booking: Option<usize>,
}

pub struct Placed<T> {
    pub block: String,
    pub route: CraneRoute,
    pub search: Search,
    /// The slots are free only once a ship's boxes have left.
    pub waits_for_ship: bool,
    pub recorded: T,
}

impl Terminal {
    /// Changes nothing unless it succeeds. `ask` has a planner answer, and `record` enters the boxes at their slots.
    pub(super) fn place<T>(
        &mut self,
        placing: &Placing,
        mut ask: impl FnMut(&PlanRequest) -> (Chosen, Search),
        record: impl Fn(&mut Terminal, &BlockRequest, &[Placement]) -> Result<T>,
    ) -> Result<Placed<T>> {
        let is_loading = self.open_jobs().any(|job| matches!(job.group, JobGroup::Loading(_)));
        let mut refusals = Vec::new();
        // If no block has room now, the boxes may wait for a ship's jobs to make some.
        for waits_for_ship in std::iter::once(false).chain(is_loading.then_some(true)) {
            let mut requests = self.requests(placing, waits_for_ship)?;
            refusals.clear();
            while let Some(request) = requests.pop_front() {
                let (index, answer, search) = match ask(&request) {
                    (Ok((index, answer)), search) => (index, answer, search),
                    (Err(all), _) => {
                        refusals.extend(all.iter().map(|(index, why)| no_room(placing, &request.blocks[*index], why)));
                        continue;
                    }
                };
                let asked = &request.blocks[index];
                let set_down = |terminal: &mut Terminal| {
                    terminal.take_answer(placing.at, asked, &answer)?;
                    record(terminal, asked, &answer.placements)
                };
                if let Some(recorded) = self.admit(&asked.block, set_down)? {
                    if waits_for_ship {
                        self.outdate_plan(&asked.block);
                    }
                    return Ok(Placed {
                        block: asked.block.clone(),
                        route: answer.route,
                        search,
                        waits_for_ship,
                        recorded,
                    });
                }
                refusals.push(format!("the room in block {} is promised to trucks that wait there", asked.block));
                if let Some(rest) = request.without(index) {
                    requests.push_front(rest);
                }
            }
        }
        Err(Code::NoRoom.because(format!("{}; give the call another block, or make room", refusals.join("; "))))
    }

    fn block_request(&self, id: &str, placing: &Placing, after_ships: bool) -> Result<BlockRequest> {
        let Placing { call, at, .. } = *placing;
        let block = self.block(id)?;
        let standing = if after_ships { self.projected(id, |_| true)? } else { self.for_the_gate(id)? };
        let call_order = standing.call_orders[&call.record.id];
        let mut situation = self.situation_on(id, standing.yard)?;
        situation.now = block.record.clock.max(Some(at)).map(hours);
        let planned = &mut situation.calls[usize::from(call_order) - 1];
        *planned = call.in_block(id, call_order);
        planned.forecast = Some(placing.forecast.clone());
        let mut incoming = Vec::new();
        for (id, &Newcomer { cargo, rank, booking, .. }) in (standing.numbers.len() as u32..).zip(&placing.boxes) {
            if let Some(index) = booking {
                let due = &mut planned.bookings[index].expected.due;
                *due = due.saturating_sub(1);
            }
            let booking = booking.map(|index| booking_id(&call.record, call.bookings[index].entry));
            incoming.push(Incoming { unit: Unit { id, cargo, priority: Priority { call_order, rank } }, booking });
        }
        situation.limit_to_block();
        let backlog_s = block.record.busy_s_after(at).max(self.pressing_work_s(block));
        Ok(BlockRequest {
            block: id.into(),
            version: block.record.version,
            situation,
            plan: block.plan.clone(),
            incoming,
            backlog_s,
        })
    }

    /// In the order in which to ask them. A pin names the first block, blocks of one strategy are asked together, and
    /// those where no crane can get to a slot come last.
    fn requests(&self, placing: &Placing, after_ships: bool) -> Result<VecDeque<PlanRequest>> {
        let call = placing.call;
        let live = self.in_charge_among(&call.record.blocks)?;
        let all = live.into_iter().map(|block| self.block_request(block, placing, after_ships));
        let mut all = all.collect::<Result<Vec<_>>>()?;
        let record = |asked: &BlockRequest| &self.blocks[&asked.block].record;
        let is_served = |asked: &BlockRequest| self.can_serve(&asked.block, placing.boxes.iter().map(|one| one.cargo));
        let craneless: Vec<BlockRequest> = all.extract_if(.., |asked| !is_served(asked).unwrap_or(false)).collect();
        let pinned = placing.boxes.iter().find_map(|one| Some(&call.bookings[one.booking?].pin.as_ref()?.block));
        let mut groups = vec![Vec::from_iter(all.extract_if(.., |asked| Some(&asked.block) == pinned))];
        // While its ship loads, a box needs a crane that is told when to load it.
        let is_untold = |asked: &mut BlockRequest| call.record.loading.is_some() && !record(asked).layout.confirm_jobs;
        let untold: Vec<BlockRequest> = all.extract_if(.., is_untold).collect();
        let by_strategy =
            |all: Vec<BlockRequest>| match all.iter().all(|asked| record(asked).strategy == record(&all[0]).strategy) {
                true => vec![all],
                false => {
                    let ranked = rank_blocks(&Vec::from_iter(all.iter().map(BlockRequest::input)));
                    ranked.into_iter().map(|index| vec![all[index].clone()]).collect()
                }
            };
        groups.extend(by_strategy(all));
        groups.extend(untold.into_iter().map(|asked| vec![asked]));
        groups.extend(by_strategy(craneless));
        let request =
            |blocks: Vec<_>| Some(PlanRequest { strategy: record(blocks.first()?).strategy, blocks: blocks.into() });
        Ok(groups.into_iter().filter_map(request).collect())
    }

    /// Sets the boxes down, unless that leaves the block's crane with work which it cannot finish.
    pub(super) fn admit<T>(&mut self, id: &str, set_down: impl Fn(&mut Terminal) -> Result<T>) -> Result<Option<T>> {
        let block = self.block(id)?;
        if !block.jobs.iter().any(|job| job.takes_away()) {
            return set_down(self).map(Some);
        }
        if !block.record.layout.confirm_jobs {
            // The boxes stand at once, perhaps on one that a job was to lift.
            let recorded = set_down(self)?;
            self.outdate_plan(id);
            return Ok(Some(recorded));
        }
        let mut trial = self.clone();
        let recorded = set_down(&mut trial)?;
        trial.refresh()?;
        if !trial.can_finish(id)? && self.can_finish(id)? {
            return Ok(None);
        }
        *self = trial;
        Ok(Some(recorded))
    }

    /// Checks the answer, and gives the block its plan and its crane the work.
    fn take_answer(&mut self, at: Time, asked: &BlockRequest, answer: &Answer) -> Result<()> {
        let name = &asked.block;
        let yard = asked.after(answer)?;
        // Sharing out repairs every plan, so a block that was overbooked already does not ask again with each box.
        let did_fit = self.block(name)?.record.summary.unplaced == 0;
        // Each answer has a version of its own, even within one change.
        self.pending.done.changed_blocks.remove(name);
        self.set_plan(name, &yard, answer.plan.clone());
        let block = self.blocks.get_mut(name).ok_or_else(|| Failure::not_found("block", name, "GET /blocks"))?;
        let record = &mut block.record;
        self.pending.needs_sharing |= did_fit && record.summary.unplaced > 0;
        let lifts =
            Vec::from_iter(answer.placements.iter().map(|placed| Lift::Receive { id: placed.id, to: placed.slot }));
        record.give_work(at, &answer.route, &lifts);
        Ok(())
    }
}

impl BlockRecord {
    /// Gives its crane boxes to set down along this route.
    pub(super) fn give_work(&mut self, at: Time, route: &CraneRoute, lifts: &[Lift]) {
        let busy_s =
            self.busy_s_after(at) + self.layout.costs.busy_s(route.from_bay, lifts) / f64::from(self.team().cranes);
        self.busy_until = Some(hours(at) + busy_s / SECONDS_AN_HOUR);
        self.last_route = Some(route.clone());
    }

    /// How long the boxes that it was given still keep its crane busy.
    pub fn busy_s_after(&self, at: Time) -> f64 {
        self.busy_until.map_or(0.0, |until| (until - hours(at)).max(0.0) * SECONDS_AN_HOUR)
    }
}

fn no_room(placing: &Placing, asked: &BlockRequest, NoRoom { id, objections }: &NoRoom) -> String {
    let Newcomer { number, cargo, .. } = placing.boxes[asked.index(*id)];
    let reason = |(objection, stacks): &(_, usize)| format!("{objection} ({})", counted(stacks, "stack", "stacks"));
    let reasons = Vec::from_iter(objections.iter().map(reason)).join(", ");
    format!("block {} has no slot for {number} ({} ft): {reasons}", asked.block, cargo.length.feet())
}
