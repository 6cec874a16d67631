//! From a proposal to the answer and the plan that are stored.

use std::collections::BTreeMap;

use super::builder::PlanBuilder;
use super::reason;
use crate::planner::problem::{Assignment, ItemId, Problem, Source};
use crate::planner::{Answer, BookingId, Learnt, NoRoom, Placement, Plan, Reservation};
use crate::yard::{CraneRoute, CraneWork, StackId, sweep, sweeps};

impl Problem<'_> {
    pub fn answer(&self, proposal: Proposal) -> Result<Answer, NoRoom> {
        let assignment = self.make_legal_keeping(&proposal.assignment, !proposal.has_kept_ground)?;
        let mut yard = self.yard.clone();
        let mut placements = Vec::new();
        for (item, stack) in self.swept(&assignment) {
            let unit = self.items[item].unit;

            let reason = reason::explain(&yard, &self.situation.calls, &self.items[item], stack);
            let slot = yard.put(stack, unit);
            yard.crane = slot.bay;
            placements.push(Placement { id: unit.id, slot, reason });
        }
        let route = CraneRoute::through(self.yard.crane, placements.iter().map(|placement| placement.slot.bay));

        let mut reservations = Vec::new();
        for (item, stack) in self.laid(&assignment).into_iter().skip(self.at_gate_count) {
            let item = &self.items[item];
            debug_assert!(yard.accepts(item.unit.cargo, stack));
            let slot = yard.put(stack, item.unit);
            reservations.extend(item.source.map(|source| Reservation { booking: self.booking(source).id, slot }));
        }
        let planned: Vec<_> = self.items.iter().zip(&assignment).skip(self.at_gate_count).collect();
        let spans = planned.chunk_by(|a, b| a.0.arrival == b.0.arrival).filter_map(|together| {
            let bays = together.iter().filter_map(|(_, stack)| stack.map(|stack| self.yard.bay(stack)));
            bays.clone().min().zip(bays.max())
        });
        let stops = planned.iter().filter_map(|(_, stack)| stack.map(|stack| self.yard.spot(stack)));
        let gate_moves = CraneRoute::through(yard.crane, stops.clone().map(|spot| spot.bay)).moves();
        let gate_rows = stops.map(|spot| 2 * u32::from(spot.row.0)).sum();
        let gate_bays;
        (gate_bays, yard.crane) = sweeps(yard.crane, spans);
        let cost = CraneWork { gate_bays, gate_moves, gate_rows, ..yard.loading_cost() }.priced(&yard.block().costs);
        let share = proposal.expected_s.map(|expected_s| (expected_s / cost.total_s.max(1.0)) as f32);
        let learnt = Learnt { expected_share: share.or(proposal.learnt.expected_share), ..proposal.learnt };
        let plan = Plan { reservations, unplaced: self.unplaced(&assignment), cost, learnt };
        Ok(Answer { placements, route, plan, capped: proposal.capped, is_fallback: false })
    }

    /// The plan of a problem with nobody at the gate.
    pub fn plan(&self, proposal: Proposal) -> Plan {
        self.answer(proposal).expect("only a box at the gate can be refused").plan
    }

    /// The boxes at the gate, in the order of the crane's sweep.
    fn swept(&self, assignment: &Assignment) -> Vec<(ItemId, StackId)> {
        let mut stops: Vec<_> = assignment[..self.at_gate_count].iter().flatten().copied().enumerate().collect();
        let bays = stops.iter().map(|&(_, stack)| self.yard.bay(stack));
        if let Some((low, high)) = bays.clone().min().zip(bays.max()) {
            let (_, end) = sweep(self.yard.crane, low, high);
            stops.sort_by_key(|&(_, stack)| std::cmp::Reverse(self.yard.bay(stack).distance(end)));
        }
        stops
    }

    fn unplaced(&self, assignment: &Assignment) -> Vec<(BookingId, u32)> {
        let mut counts = BTreeMap::new();
        for (call, bookings) in self.situation.calls.iter().map(|call| &call.bookings).enumerate() {
            let cut = bookings.iter().enumerate().filter(|(_, entry)| entry.excess > 0);
            counts.extend(cut.map(|(booking, entry)| (Source { call, booking }, entry.excess)));
        }
        for source in
            self.items.iter().zip(assignment).filter_map(|(item, stack)| item.source.filter(|_| stack.is_none()))
        {
            *counts.entry(source).or_insert(0) += 1;
        }
        counts.into_iter().map(|(source, count)| (self.booking(source).id, count)).collect()
    }
}

#[derive(Clone)]
pub struct Proposal {
    /// Items with no stack, or an illegal one, are left to best fit.
    pub assignment: Assignment,

    pub learnt: Learnt,
    /// The seconds to come, where a rule decides and the assignment is only a sketch.
    pub expected_s: Option<f64>,
    /// Whether ground has been kept for each length already, over all the blocks.
    pub has_kept_ground: bool,
    /// Whether the wall clock ended the search.
    pub capped: bool,
}

impl Proposal {
    pub fn new(assignment: Assignment) -> Self {
        Self { assignment, learnt: Learnt::default(), expected_s: None, has_kept_ground: false, capped: false }
    }

    /// A rule places the boxes at the gate, and the old plan stands for the rest. With none, the rule places all.
    pub fn by_rule(
        problem: &Problem,
        old: Option<&Plan>,

        choose: impl FnMut(&PlanBuilder, ItemId) -> Option<StackId>,
    ) -> Self {
        let ruled = if old.is_some() { problem.at_gate_count } else { problem.items.len() };
        let mut builder = if old.is_some() { PlanBuilder::at_gate(problem) } else { PlanBuilder::new(problem) };
        builder.fill(0..ruled, choose);
        let mut assignment = old.map_or_else(|| problem.blank(), |plan| problem.recall(plan));
        assignment[..ruled].copy_from_slice(&builder.assignment[..ruled]);
        Self::new(assignment)
    }
}
