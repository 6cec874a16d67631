//! The order of a crane's jobs: trucks while the ship can spare the crane, nearest first, and nobody for ever last.

use crate::yard::{Bay, Lift, Rates};

/// A truck goes first once so many other lifts have, or it has waited so long.
pub const TRUCKS_PATIENCE: u32 = 15;
const LONGEST_WAIT_S: f64 = 2700.0;
/// The same for a ship's next lift: while its step has time to spare, and otherwise.
const SHIPS_PATIENCE: [u32; 2] = [8, 2];
/// Of a step's time, so much is never given to trucks, since lifts seldom end just when the step does.
const MARGIN_S: f64 = 90.0;
/// So soon after the gate, a truck may not have reached the crane, which will then pass over it.
pub const DRIVE_S: f64 = 420.0;

/// Who waits for some lifts.
#[derive(Debug, Clone, PartialEq)]
pub enum Waiter {
    Truck {
        waited_s: f64,
    },
    /// For each lift, the seconds until its step should be done. Empty if the steps have no length.
    Ship {
        due_s: Vec<f64>,
    },
    Nobody,
}

/// Lifts that must be made in this order. The first can be made now.
#[derive(Debug, Clone)]
pub struct Queue {
    pub lifts: Vec<Lift>,
    pub waiter: Waiter,
    /// The other lifts that were made since its first could have been.
    pub passed: u32,
}

/// The crane as it works through the queues.
struct Crane<'a> {
    rates: &'a Rates,
    queues: &'a [Queue],
    bay: Bay,
    now_s: f64,
    /// By queue.
    made: Vec<usize>,
    passed: Vec<u32>,
}

impl Crane<'_> {
    fn left(&self, queue: usize) -> &[Lift] {
        &self.queues[queue].lifts[self.made[queue]..]
    }

    /// Whether the ship's step would be late, were these lifts made first. `None` if its steps have no length.
    fn would_delay(&self, ship: usize, first: &[Lift]) -> Option<bool> {
        let Waiter::Ship { due_s } = &self.queues[ship].waiter else { return None };
        let due_s = due_s.get(self.made[ship]..)?;
        let due = *due_s.first()?;
        let step = &self.left(ship)[..due_s.iter().take_while(|&&other| other == due).count()];
        Some(self.now_s + self.rates.busy_s(self.bay, &[first, step].concat()) > due - MARGIN_S)
    }

    fn next(&self) -> Option<usize> {
        let open = || (0..self.queues.len()).filter(|&queue| !self.left(queue).is_empty());
        let waited_s = |queue: usize| match self.queues[queue].waiter {
            Waiter::Truck { waited_s } => Some(waited_s + self.now_s),
            _ => None,
        };
        let trucks = || open().filter(|&queue| waited_s(queue).is_some());
        let ships = || open().filter(|&queue| matches!(self.queues[queue].waiter, Waiter::Ship { .. }));
        let busy_s = |queue: usize| self.rates.busy_s(self.bay, self.left(queue));
        let quickest = trucks().min_by(|&a, &b| busy_s(a).total_cmp(&busy_s(b)));
        let first = quickest.map_or(&[][..], |truck| self.left(truck));
        let starved = ships().find(|&ship| {
            self.passed[ship] >= SHIPS_PATIENCE[usize::from(self.would_delay(ship, first) != Some(false))]
        });
        starved
            .or_else(|| {
                trucks().find(|&truck| self.passed[truck] >= TRUCKS_PATIENCE || waited_s(truck) >= Some(LONGEST_WAIT_S))
            })
            .or_else(|| ships().find(|&ship| self.would_delay(ship, first) == Some(true)))
            .or(quickest)
            .or_else(|| ships().next())
            .or_else(|| open().next())
    }
}

/// The lifts in working order, each as its queue and its place there. Among equals the earlier queue wins.
pub fn order(rates: &Rates, bay: Bay, queues: &[Queue]) -> Vec<(usize, usize)> {
    let passed = queues.iter().map(|queue| queue.passed).collect();
    let mut crane = Crane { rates, queues, bay, now_s: 0.0, made: vec![0; queues.len()], passed };
    let make = || {
        let queue = crane.next()?;
        let lift = crane.left(queue)[0];
        // A truck that may be absent must not use up the time that the ship could spare for one that is there.
        if !matches!(queues[queue].waiter, Waiter::Truck { waited_s } if waited_s < DRIVE_S) {
            crane.now_s += rates.busy_s(std::mem::replace(&mut crane.bay, lift.bays()[1]), &[lift]);
        }
        crane.passed.iter_mut().for_each(|passed| *passed = passed.saturating_add(1));
        if !matches!(queues[queue].waiter, Waiter::Truck { .. }) {
            crane.passed[queue] = 0;
        }
        crane.made[queue] += 1;
        Some((queue, crane.made[queue] - 1))
    };
    std::iter::from_fn(make).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::{Row, Slot, Tier};

    fn queue(waiter: Waiter, bays: &[u16]) -> Queue {
        let lift = |&bay: &u16| Lift::Load { id: 0, from: Slot { bay: Bay(bay), row: Row(1), tier: Tier(1) } };
        Queue { lifts: bays.iter().map(lift).collect(), waiter, passed: 0 }
    }

    fn truck(bay: u16) -> Queue {
        queue(Waiter::Truck { waited_s: DRIVE_S }, &[bay])
    }

    fn ship(lifts: usize, due_s: f64) -> Queue {
        queue(Waiter::Ship { due_s: vec![due_s; lifts] }, &vec![1; lifts])
    }

    fn turns(queues: &[Queue]) -> Vec<usize> {
        order(&Rates::default(), Bay(1), queues).into_iter().map(|(queue, _)| queue).collect()
    }

    #[test]
    fn trucks_go_nearest_first_while_the_step_has_time_and_restacking_goes_last() {
        assert_eq!(turns(&[queue(Waiter::Nobody, &[1]), truck(9), truck(2), ship(2, 500.0)]), [2, 3, 3, 1, 0]);
    }

    #[test]
    fn a_truck_that_may_be_absent_keeps_no_other_behind_the_ship() {
        assert_eq!(turns(&[queue(Waiter::Truck { waited_s: 0.0 }, &[1]), truck(2), ship(2, 500.0)]), [0, 1, 2, 2]);
    }

    #[test]
    fn neither_a_late_ship_nor_a_line_of_trucks_holds_the_crane_for_ever() {
        assert_eq!(turns(&[ship(30, 0.0), truck(9)]).iter().position(|&queue| queue == 1), Some(15));
        let line: Vec<Queue> = [ship(1, 1e6)].into_iter().chain((0..9).map(|_| truck(1))).collect();
        assert_eq!(turns(&line).iter().position(|&queue| queue == 0), Some(8));
    }
}
