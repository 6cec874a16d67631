//! From any draft to a legal one that holds as many jobs as it can.

use super::NoRoom;
use super::best_fit::BestFit;
use super::filling::{Filling, Scruple};
use super::problem::{Draft, JobId, Problem};
use crate::yard::{Objection, Purpose, StackId, Yard};

/// Placements tried before an arrival is refused. A truck's two boxes need at most one for each stack.
const PACKING_TRIES: usize = 20_000;

impl Problem<'_> {
    /// Keeps the wishes that are legal, and best-fits the other jobs. Every box at the gate gets a stack.
    pub fn settled(&self, wishes: &Draft) -> Result<Draft, NoRoom> {
        let rule = BestFit::new(self);
        let mut gate = Filling::new(self);
        self.received(wishes, &rule)?.into_iter().enumerate().for_each(|(job, stack)| gate.put(job, stack));
        let kept = self.completed(gate.clone(), wishes, &rule);
        // Old reservations can scatter over ground that a fresh start would save. In a block that is overbooked,
        // some boxes are left out either way, and a steady plan is worth more than a few of them.
        let faults = self.faults(&kept);
        if faults == (0, 0) || self.fitting < self.jobs.len() {
            return Ok(kept);
        }
        let fresh = self.completed(gate, &self.blank(), &rule);
        Ok(if self.faults(&fresh) < faults { fresh } else { kept })
    }

    /// Jobs with no stack, and jobs outside their pins.
    fn faults(&self, draft: &Draft) -> (usize, usize) {
        let strays = self.jobs.iter().zip(draft).filter_map(|(job, &stack)| Some((job, self.yard.bay(stack?))));
        (
            draft.iter().filter(|stack| stack.is_none()).count(),
            strays.filter(|(job, bay)| !job.honours_pin(*bay)).count(),
        )
    }

    /// A stack for each box at the gate.
    fn received(&self, wishes: &Draft, rule: &BestFit) -> Result<Vec<StackId>, NoRoom> {
        let mut filling = Filling::at_gate(self);
        filling.fill(0..self.present, |filling, job| {
            let Some(wish) = wishes[job].filter(|&stack| filling.accepts(job, stack)) else {
                return rule.choose(filling, job);
            };
            let scruple = filling.scruple(job, wish);
            let other = (scruple > Scruple::SpecialBay).then(|| rule.choose(filling, job)).flatten();
            other.filter(|&other| filling.scruple(job, other) < scruple).or(Some(wish))
        });
        let Some(refused) = filling.draft[..self.present].iter().position(Option::is_none) else {
            return Ok(filling.draft.into_iter().flatten().collect());
        };

        // The boxes at the gate come before any that are only booked.
        let mut selfish = Filling::guarding(self, self.present);
        selfish.fill(0..self.present, |filling, job| rule.choose(filling, job));
        let stacks = selfish.draft[..self.present].iter().copied().collect::<Option<_>>().or_else(|| self.packed());
        stacks.ok_or_else(|| self.no_room(&filling.yard, refused))
    }

    /// Any legal stacks for the boxes at the gate, by backtracking.
    fn packed(&self) -> Option<Vec<StackId>> {
        let (mut yard, mut stacks, mut from) = (self.yard.clone(), Vec::new(), 0);
        for _ in 0..PACKING_TRIES {
            let unit = self.jobs[stacks.len()].unit;
            if let Some(stack) = (from..yard.stacks().end).find(|&stack| yard.accepts(unit.cargo, stack)) {
                yard.put(stack, unit);
                stacks.push(stack);
                if stacks.len() == self.present {
                    return Some(stacks);
                }
                // Like boxes can trade places, so one order of them is enough.
                from = if self.jobs[stacks.len()].unit.cargo == unit.cargo { stack } else { 0 };
            } else {
                let last = stacks.pop()?;
                yard.take(last);
                from = last + 1;
            }
        }
        None
    }

    fn no_room(&self, yard: &Yard, job: JobId) -> NoRoom {
        let unit = self.jobs[job].unit;
        let mut objections: Vec<(Objection, usize)> = Vec::new();
        for objection in yard.stacks().filter_map(|stack| yard.objection(unit.cargo, stack, Purpose::Receive)) {
            match objections.iter_mut().find(|(known, _)| *known == objection) {
                Some((_, stacks)) => *stacks += 1,
                None => objections.push((objection, 1)),
            }
        }
        objections.sort_by_key(|&(_, stacks)| std::cmp::Reverse(stacks));
        NoRoom { id: unit.id, objections }
    }

    fn completed(&self, mut filling: Filling, wishes: &Draft, rule: &BestFit) -> Draft {
        for (job, stack) in self.laid(wishes).into_iter().filter(|&(job, _)| job >= self.present) {
            if filling.accepts(job, stack) && self.jobs[job].honours_pin(self.yard.bay(stack)) {
                filling.put(job, stack);
            }
        }
        filling.fill(self.present..self.jobs.len(), |filling, job| rule.choose(filling, job));
        filling.draft
    }

    /// The draft's jobs with their stacks, in an order in which they can be set down.
    pub fn laid(&self, draft: &Draft) -> Vec<(JobId, StackId)> {
        let mut laid: Vec<_> = draft.iter().enumerate().filter_map(|(job, &stack)| Some((job, stack?))).collect();
        laid.sort_by_key(|&(job, _)| self.laying_key(job));
        laid
    }
}
