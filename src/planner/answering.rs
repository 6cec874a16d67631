//! From a proposal to the answer and the plan that are stored.

use std::collections::BTreeMap;

use super::method::Proposal;
use super::problem::{Draft, JobId, Problem};
use super::{Answer, NoRoom, Placement, Plan, Reservation, reason};
use crate::yard::{Cost, CraneRoute, StackId, sweep};

impl Problem<'_> {
    pub fn answer(&self, proposal: Proposal) -> Result<Answer, NoRoom> {
        let draft = self.settled(&proposal.draft)?;
        let mut yard = self.yard.clone();
        let mut placements = Vec::new();
        for (job, stack) in self.swept(&draft) {
            let unit = self.jobs[job].unit;
            let chosen_by = if proposal.draft[job] == Some(stack) { proposal.chosen_by } else { "best fit" };
            let reason = reason::explain(&yard, &self.jobs[job], stack, chosen_by);
            let slot = yard.put(stack, unit);
            yard.crane = slot.bay;
            placements.push(Placement { id: unit.id, slot, reason });
        }
        let route = CraneRoute::through(self.yard.crane, placements.iter().map(|placement| placement.slot.bay));

        let mut reservations = Vec::new();
        for (job, stack) in self.laid(&draft).into_iter().skip(self.present) {
            let job = &self.jobs[job];
            debug_assert!(yard.accepts(job.unit.cargo, stack));
            let slot = yard.put(stack, job.unit);
            reservations.extend(job.source.map(|source| Reservation { booking: self.booking(source).id, slot }));
        }
        let (mut gate_bays, mut rest) = (0, &draft[self.present..]);
        for together in self.jobs[self.present..].chunk_by(|a, b| a.arrival == b.arrival) {
            let bays = rest[..together.len()].iter().flatten().map(|&stack| self.yard.bay(stack));
            if let Some((low, high)) = bays.clone().min().zip(bays.max()) {
                let (distance, end) = sweep(yard.crane, low, high);
                (gate_bays, yard.crane) = (gate_bays + distance, end);
            }
            rest = &rest[together.len()..];
        }
        let cost = Cost { gate_bays, ..yard.loading_cost() }.priced(&yard.block().costs);
        let plan = Plan { reservations, unplaced: self.unplaced(&draft), cost, memory: proposal.memory };
        Ok(Answer { placements, route, plan, capped: proposal.capped })
    }

    /// The plan of a problem with nobody at the gate.
    pub fn plan(&self, proposal: Proposal) -> Plan {
        self.answer(proposal).expect("only a box at the gate can be refused").plan
    }

    /// The boxes at the gate, in the order of the crane's sweep.
    fn swept(&self, draft: &Draft) -> Vec<(JobId, StackId)> {
        let mut stops: Vec<_> = draft[..self.present].iter().flatten().copied().enumerate().collect();
        let bays = stops.iter().map(|&(_, stack)| self.yard.bay(stack));
        if let Some((low, high)) = bays.clone().min().zip(bays.max()) {
            let (_, end) = sweep(self.yard.crane, low, high);
            stops.sort_by_key(|&(_, stack)| std::cmp::Reverse(self.yard.bay(stack).distance(end)));
        }
        stops
    }

    fn unplaced(&self, draft: &Draft) -> Vec<(super::BookingId, u32)> {
        let mut counts = BTreeMap::new();
        for source in self.jobs.iter().zip(draft).filter_map(|(job, stack)| job.source.filter(|_| stack.is_none())) {
            *counts.entry(source).or_insert(0) += 1;
        }
        counts.into_iter().map(|(source, count)| (self.booking(source).id, count)).collect()
    }
}
