//! Boxes that leave the yard, on their vessel or by the gate.

use super::terminal::Terminal;
use crate::planner::load_out;
use crate::yard::{Cost, Time, Unit, Yard};

impl Terminal<'_> {
    /// Loads and closes every call that departs before `time`, in turn.
    pub fn load_out_before(&mut self, time: Time) {
        while let Some(call) = (0..self.ledgers.len()).max_by_key(|&call| self.ledgers[call].turn)
            && self.ledgers[call].departs_at < time
        {
            let turn = self.ledgers[call].turn;
            for block in self.blocks() {
                self.charge(block, self.sites[block].yard.loading_cost_of(turn));
                let order = |unit: &Unit| (unit.priority.turn == turn).then(|| (u16::MAX - unit.priority.rank).into());
                self.dig_out(block, &order);
            }
            let ledger = self.ledgers.remove(call);
            let service = ledger.visit.service.as_str();
            self.histories.entry(service).or_default().push(ledger.close());
            if self.ledgers.iter().any(|open| open.visit.service == service) {
                let habits = self.habits(service);
                let same_service = self.ledgers.iter_mut().filter(|open| open.visit.service == service);
                same_service.for_each(|open| open.habits = habits.clone());
            }
            self.refresh();
        }
    }

    /// Hands boxes back to trucks. No plan foresaw it, so the cost is the digging that it really takes.
    pub fn take_out(&mut self, leaves: &dyn Fn(&Unit) -> bool) {
        for block in self.blocks() {
            let (blocking, gate_bays) = self.dig_out(block, &|unit| leaves(unit).then_some(0));
            self.charge(block, Cost { blocking, pairs: blocking, gate_bays, ..Cost::default() });
        }
    }

    /// Removes the boxes that have an `order`, lowest first. Returns the relocations and the bays travelled.
    fn dig_out(&mut self, block: usize, order: &dyn Fn(&Unit) -> Option<u32>) -> (u32, u32) {
        let yard = &mut self.sites[block].yard;
        let (relocations, travel_bays) = match load_out::plan(yard, order, self.budget.out_of_time) {
            Ok(done) => {
                let work = (done.relocations() as u32, done.travel_bays);
                *yard = done.yard;
                work
            }
            Err(_) => {
                self.outcome.stuck += 1;
                (lift_out(yard, order), 0)
            }
        };
        self.outcome.relocations += relocations;
        (relocations, travel_bays)
    }
}

/// Digs with room outside the block: each box in the way is set aside once, and put back if it stays.
fn lift_out(yard: &mut Yard, order: &dyn Fn(&Unit) -> Option<u32>) -> u32 {
    let mut relocations = 0;
    for stack in yard.stacks() {
        let mut boxes: Vec<Unit> = std::iter::from_fn(|| yard.take(stack)).collect();
        let mut first_below = None;
        while let Some(unit) = boxes.pop() {
            let own = order(&unit);
            relocations += u32::from(first_below.is_some_and(|first| own.is_none_or(|own| own > first)));
            first_below = first_below.into_iter().chain(own).min();
            if own.is_none() {
                yard.put(stack, unit);
            }
        }
    }
    relocations
}
