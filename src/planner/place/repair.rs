//! From any assignment to a legal one that holds as many items as it can.

use super::best_fit::BestFit;
use super::builder::{Penalty, PlanBuilder};
use crate::planner::NoRoom;
use crate::planner::problem::{Assignment, ItemId, Problem};
use crate::yard::{Objection, Purpose, StackId, Yard};

/// Placements tried before an arrival is refused. A truck's two boxes need at most one for each stack.
const PACKING_TRIES: usize = 20_000;

impl Problem<'_> {
    /// Keeps the proposed stacks that are legal, and best-fits the other items. Every box at the gate gets a stack.
    pub fn make_legal(&self, proposed: &Assignment) -> Result<Assignment, NoRoom> {
        self.make_legal_keeping(proposed, true)
    }

    /// `keeps_ground` is as in `PlanBuilder`, for the boxes at the gate.
    pub(super) fn make_legal_keeping(&self, proposed: &Assignment, keeps_ground: bool) -> Result<Assignment, NoRoom> {
        let rule = BestFit::new(self);
        let mut gate = PlanBuilder::new(self);
        self.received(proposed, &rule, keeps_ground)?
            .into_iter()
            .enumerate()
            .for_each(|(item, stack)| gate.put(item, stack));
        let kept = self.completed(gate.clone(), proposed, &rule);
        // Old reservations can scatter over ground that a fresh start would save. In a block that is overbooked,
        // some boxes are left out either way, and a steady plan is worth more than a few of them.
        let faults = self.faults(&kept);
        if faults == (0, 0) || self.fit_count < self.items.len() {
            return Ok(kept);
        }
        let fresh = self.completed(gate, &self.blank(), &rule);
        Ok(if self.faults(&fresh) < faults { fresh } else { kept })
    }

    /// Items with no stack, and items outside their pins.
    fn faults(&self, assignment: &Assignment) -> (usize, usize) {
        let strays = self.items.iter().zip(assignment).filter_map(|(item, &stack)| Some((item, self.yard.bay(stack?))));
        (
            assignment.iter().filter(|stack| stack.is_none()).count(),
            strays.filter(|(item, bay)| !item.honours_pin(*bay)).count(),
        )
    }

    /// A stack for each box at the gate.
    fn received(&self, proposed: &Assignment, rule: &BestFit, keeps_ground: bool) -> Result<Vec<StackId>, NoRoom> {
        let mut builder = PlanBuilder::at_gate(self);
        builder.keeps_ground = keeps_ground;
        builder.fill(0..self.at_gate_count, |builder, item| {
            let Some(wanted) = proposed[item].filter(|&stack| builder.accepts(item, stack)) else {
                return rule.choose(builder, item);
            };
            let penalty = builder.penalty(item, wanted);
            let other = (penalty > Penalty::SpecialBay).then(|| rule.choose(builder, item)).flatten();
            other.filter(|&other| builder.penalty(item, other) < penalty).or(Some(wanted))
        });
        let Some(refused) = builder.assignment[..self.at_gate_count].iter().position(Option::is_none) else {
            return Ok(builder.assignment.into_iter().flatten().collect());
        };

        // The boxes at the gate come before any that are only booked.
        let mut gate_only = PlanBuilder::guarding(self, self.at_gate_count);
        gate_only.fill(0..self.at_gate_count, |builder, item| rule.choose(builder, item));
        let stacks =
            gate_only.assignment[..self.at_gate_count].iter().copied().collect::<Option<_>>().or_else(|| self.packed());
        stacks.ok_or_else(|| self.no_room(&builder.yard, refused))
    }

    /// Any legal stacks for the boxes at the gate, by backtracking.
    fn packed(&self) -> Option<Vec<StackId>> {
        let (mut yard, mut stacks, mut from) = (self.yard.clone(), Vec::new(), 0);
        for _ in 0..PACKING_TRIES {
            let unit = self.items[stacks.len()].unit;
            if let Some(stack) = (from..yard.stacks().end).find(|&stack| yard.accepts(unit.cargo, stack)) {
                yard.put(stack, unit);
                stacks.push(stack);
                if stacks.len() == self.at_gate_count {
                    return Some(stacks);
                }
                // Like boxes can trade places, so one order of them is enough.
                from = if self.items[stacks.len()].unit.cargo == unit.cargo { stack } else { 0 };
            } else {
                let last = stacks.pop()?;
                yard.take(last);
                from = last + 1;
            }
        }
        None
    }

    fn no_room(&self, yard: &Yard, item: ItemId) -> NoRoom {
        let unit = self.items[item].unit;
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

    fn completed(&self, mut builder: PlanBuilder, proposed: &Assignment, rule: &BestFit) -> Assignment {
        for (item, stack) in self.laid(proposed).into_iter().filter(|&(item, _)| item >= self.at_gate_count) {
            if builder.accepts(item, stack) && self.items[item].honours_pin(self.yard.bay(stack)) {
                builder.put(item, stack);
            }
        }
        builder.fill(self.at_gate_count..self.items.len(), |builder, item| rule.choose(builder, item));
        builder.assignment
    }

    /// The assignment's items with their stacks, in an order in which they can be set down.
    pub fn laid(&self, assignment: &Assignment) -> Vec<(ItemId, StackId)> {
        let mut laid: Vec<_> =
            assignment.iter().enumerate().filter_map(|(item, &stack)| Some((item, stack?))).collect();
        laid.sort_by_key(|&(item, _)| self.laying_key(item));
        laid
    }
}
