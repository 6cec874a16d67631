//! A placement in a controller's words. Every fact is read off the yard and the bookings, so it is true under any strategy.

use std::cmp::Reverse;

use super::builder::{zones_at, zones_of};
use crate::planner::problem::Item;
use crate::planner::{Booking, Call};
use crate::yard::{ExpectedOrder, Priority, StackId, Unit, Yard};

/// One box about to be set down.
struct Placing<'a> {
    yard: &'a Yard,
    item: &'a Item,
    call: Option<&'a Call>,
    order: ExpectedOrder,
}

/// `yard` is as the crane finds it when it sets this box down.
pub fn explain(yard: &Yard, calls: &[Call], item: &Item, stack: StackId) -> String {
    let call = calls.iter().find(|call| call.call_order == item.unit.priority.call_order);
    let placing = Placing {
        yard,
        item,
        call,
        order: ExpectedOrder(calls.iter().map(|call| (call.loading_order, call.rotation.weight_classes())).collect()),
    };
    let pin = item.pin.map(|_| match item.honours_pin(yard.bay(stack)) {
        true => "It is within its pinned bays".into(),
        false => "Its pinned bays have no slot for it".into(),
    });
    let sentences = [Some(format!("On {}", placing.footing(stack))), placing.due(), pin, placing.runner_up(stack)];
    sentences.into_iter().flatten().map(|sentence| sentence + ".").collect::<Vec<_>>().join(" ")
}

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

impl Placing<'_> {
    fn port(&self, unit: &Unit) -> Option<&str> {
        let call = self.call.filter(|call| call.call_order == unit.priority.call_order)?;
        Some(call.rotation.ports.get(usize::from(self.order.port(unit)?))?.as_str())
    }

    fn is_of_group(&self, unit: &Unit) -> bool {
        self.order.is_one_group(unit, &self.item.unit)
    }

    fn worst(&self, stack: StackId) -> f64 {
        self.order.rehandle_chance(self.yard.boxes(stack), &self.item.unit)
    }

    /// Completes "On …".
    fn footing(&self, stack: StackId) -> String {
        let (below, own, worst) = (self.yard.boxes(stack), &self.item.unit, self.worst(stack));
        let (boxes, port) = (counted(below.len(), "box", "boxes"), self.port(own).unwrap_or_default());
        let at_fault: Vec<&Unit> =
            below.iter().filter(|unit| self.order.rehandle_chance([*unit], own) == worst).collect();
        let some = |count: usize| match (count, below.len()) {
            (_, 1) => String::new(),
            (2, 2) => "both ".into(),
            (count, all) if count == all => "all ".into(),
            (count, _) => format!("{count} of them "),
        };
        let (faulty, lighter) =
            (some(at_fault.len()), below.iter().filter(|unit| unit.priority < own.priority).count());
        let is_group = below.iter().all(|unit| self.is_of_group(unit));
        match worst {
            _ if below.is_empty() => self.ground(stack),
            0.0 if is_group && lighter == 0 => format!("{boxes} for {port} of the same weight class"),
            0.0 if is_group => format!("{boxes} for {port}, {}lighter", some(lighter)),
            0.0 => format!("{boxes} that will not load before it"),
            ..1.0 if self.is_of_group(at_fault[0]) => {
                format!("{boxes}, {faulty}heavier and for {port} too, so a rehandle is likely")
            }
            ..1.0 => {
                let other =
                    self.port(at_fault[0]).filter(|&other| at_fault.iter().all(|unit| self.port(unit) == Some(other)));
                format!("{boxes}, {faulty}for {}, which the ship may want first", other.unwrap_or("other ports"))
            }
            _ if at_fault.iter().all(|unit| unit.priority == Priority::UNKNOWN) => {
                format!("{boxes}, {faulty}with no call and likely to leave first, so a rehandle is likely")
            }
            _ => format!("{boxes}, {faulty}to load before it, so it will be rehandled"),
        }
    }

    fn ground(&self, stack: StackId) -> String {
        let beside = || self.yard.stacks_in(self.yard.bay(stack)).flat_map(|stack| self.yard.boxes(stack));
        match (beside().filter(|unit| self.is_of_group(unit)).count(), self.port(&self.item.unit)) {
            _ if beside().next().is_none() => "the ground, in an empty bay".into(),
            (own @ 1.., Some(port)) => format!("the ground, beside {} for {port}", counted(own, "box", "boxes")),
            _ => "the ground".into(),
        }
    }

    /// The call's boxes of this port and length that are still to come, to any block.
    fn due(&self) -> Option<String> {
        let (own, call) = (&self.item.unit, self.call?);
        let like = |booking: &&Booking| {
            let priority = Priority { rank: booking.rank, ..own.priority };
            self.is_of_group(&Unit { priority, cargo: booking.cargo, ..*own })
        };
        let (port, feet) = (self.port(own)?, own.cargo.length.feet());
        Some(match call.bookings.iter().filter(like).map(|booking| booking.due_in_all).sum::<u32>() {
            0 => format!("No more of {feet} ft are due for {port}"),
            due => format!("{due} more of {feet} ft {} due for {port}", if due == 1 { "is" } else { "are" }),
        })
    }

    /// Travel, and a rehandle if it is certain.
    fn cost_s(&self, stack: StackId) -> f64 {
        let rates = &self.yard.block().costs;
        rates.travel_s(self.yard.crane, self.yard.bay(stack)) + rates.rehandles_s(f64::from(self.worst(stack) == 1.0))
    }

    /// The slot that looks cheapest now, if that is not the chosen one, and what speaks against it.
    fn runner_up(&self, chosen: StackId) -> Option<String> {
        let (yard, item) = (self.yard, self.item);
        let is_cheaper = |&stack: &StackId| {
            self.cost_s(stack) < self.cost_s(chosen)
                && yard.accepts(item.unit.cargo, stack)
                && item.honours_pin(yard.bay(stack)) >= item.honours_pin(yard.bay(chosen))
        };
        let rating = |&stack: &StackId| {
            (self.worst(stack).to_bits(), self.cost_s(stack).to_bits(), Reverse(yard.first_to_load(stack)))
        };
        let stack = yard.stacks().filter(is_cheaper).min_by_key(rating)?;
        let in_bay = || yard.stacks_in(yard.bay(stack)).flat_map(|stack| yard.boxes(stack));
        let why = match yard.boxes(stack).last() {
            _ if self.worst(stack) > 0.0 => format!("there it would stand on {}", self.footing(stack)),
            _ if zones_at(yard, stack) & !zones_of(item) != 0 => "that bay is kept for special cargo".into(),
            None if !yard.boxes(chosen).is_empty() => "it would use up an empty stack".into(),
            Some(top) if top.priority != item.unit.priority => {
                "that stack is kept for boxes more like its top one".into()
            }
            _ if !in_bay().any(|unit| self.is_of_group(unit)) => {
                "that bay has no box for this port, so loading would take more travel".into()
            }
            _ => "this slot suits the boxes still to come, and the loading, better".into(),
        };
        let (spot, saved_s) = (yard.spot(stack), (self.cost_s(chosen) - self.cost_s(stack)).ceil());
        let [bay, row] = yard.block().stack_names(spot.bay, spot.row, item.unit.cargo.length);
        Some(format!("Bay {bay}, row {row} would save {saved_s} s now, but {why}"))
    }
}

#[cfg(test)]
mod tests {
    use crate::planner::testing::{booking, situation};
    use crate::planner::{Incoming, Problem, Proposal};
    use crate::yard::{Block, Cargo, Length, LoadingOrder, Priority, Unit};

    /// Ranks count three weight classes for each of SGSIN, AEJEA and NLRTM. The box is a middling one for NLRTM.
    fn reason(order: LoadingOrder, stacks: [&[u16]; 2]) -> String {
        let cargo = Cargo::plain(Length::Twenty);
        let unit = |rank| Unit { id: 0, cargo, priority: Priority { call_order: 1, rank } };
        let mut situation = situation(Block::plain(2, 1, 4), vec![vec![booking(cargo, 6, 2), booking(cargo, 0, 1)]]);
        situation.calls[0].loading_order = order;
        (0..2).for_each(|stack| stacks[stack].iter().for_each(|&rank| _ = situation.yard.put(stack, unit(rank))));
        let problem = Problem::new(&situation, &[Incoming { unit: unit(7), booking: None }]);
        let mut assignment = problem.blank();
        assignment[0] = Some(1);
        problem.answer(Proposal::new(assignment)).unwrap().placements.remove(0).reason
    }

    #[test]
    fn a_reason_gives_the_footing_what_is_due_and_why_a_cheaper_slot_lost() {
        assert_eq!(
            reason(LoadingOrder::StowPlan, [&[0], &[6, 6]]),
            "On 2 boxes for NLRTM, both lighter. 2 more of 20 ft are due for NLRTM. Bay 1, row 1 would save 2 s now, \
             but there it would stand on 1 box, for SGSIN, which the ship may want first."
        );
        assert!(reason(LoadingOrder::StowPlan, [&[], &[7]]).ends_with("but it would use up an empty stack."));
    }

    #[test]
    fn a_rehandle_is_called_certain_only_where_the_order_is() {
        let [by_plan, by_port] =
            [LoadingOrder::StowPlan, LoadingOrder::ByPort].map(|order| reason(order, [&[8; 4], &[8, 7]]));

        assert!(
            by_plan.starts_with("On 2 boxes, 1 of them heavier and for NLRTM too, so a rehandle is likely."),
            "{by_plan}"
        );
        assert!(by_port.starts_with("On 2 boxes, 1 of them to load before it, so it will be rehandled."), "{by_port}");
        assert!(reason(LoadingOrder::ByPort, [&[8], &[0]]).starts_with("On 1 box that will not load before it."));
    }
}
