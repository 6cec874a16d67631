//! A filling's running cost, brought up to date only where a trade has changed it.

use super::{Chain, Choosing, Place, STAGE};
use crate::planner::dig::tour::{shared_travel_s, travel_s};
use crate::yard::{Bay, Rates};

/// One block's work in one step.
#[derive(Debug, Clone, Default)]
pub struct Leg {
    /// Rising, each with its number of boxes.
    bays: Vec<Bay>,
    counts: Vec<u16>,
    pub timing: Timing,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Timing {
    pub exit: u16,
    lifts: i32,
    travel_s: f64,
}

impl Chain<'_> {
    pub(super) fn leg(&self, index: usize, step: u32) -> usize {
        self.of.boxes[index].block * self.of.steps + step as usize
    }

    #[inline]
    fn timing_mut(&mut self, leg: usize) -> &mut Timing {
        self.old_timings.push((leg, self.legs[leg].timing));
        &mut self.legs[leg].timing
    }

    /// Adds the box to the leg of this place, or with a `sign` of -1 takes it off.
    #[inline]
    pub(super) fn count(&mut self, index: usize, place: Place, sign: i16) {
        let leg = self.leg(index, place.step);
        let bay = self.of.boxes[index].bay;
        self.timing_mut(leg).lifts += i32::from(sign);
        let Leg { bays, counts, .. } = &mut self.legs[leg];
        let at = bays.iter().take_while(|&&other| other < bay).count();
        if bays.get(at) != Some(&bay) {
            bays.insert(at, bay);
            counts.insert(at, 0);
        }
        counts[at] = counts[at].wrapping_add_signed(sign);
        if counts[at] == 0 {
            bays.remove(at);
            counts.remove(at);
        }
    }

    /// A box that blocks is lifted in the first step that wants one below it.
    #[inline]
    pub(super) fn count_rehandles(&mut self, index: usize, sign: i32) {
        let mut first = u32::MAX;
        for above in self.of.boxes[index].stack.clone() {
            if self.places[above].step > first {
                self.rehandles += sign;
                self.timing_mut(self.leg(index, first)).lifts += sign;
            }
            first = first.min(self.places[above].step);
        }
    }

    /// The travel of one crane in a leg and in the `next`, with the exit between them that suits both best.
    #[inline]
    fn alone(&self, rates: &Rates, at: Bay, leg: usize, next: Option<usize>) -> (f64, f64, Bay) {
        let onward = |exit: Bay| {
            next.map_or(0.0, |next| {
                let Leg { bays, timing, .. } = &self.legs[next];
                travel_s(rates, exit, bays, if bays.contains(&Bay(timing.exit)) { Bay(timing.exit) } else { bays[0] })
            })
        };
        let bays = &self.legs[leg].bays;
        let ways = bays.iter().map(|&exit| (travel_s(rates, at, bays, exit), onward(exit), exit));
        ways.min_by(|a, b| (a.0 + a.1).total_cmp(&(b.0 + b.1))).unwrap_or_else(|| (0.0, onward(at), at))
    }

    /// The same of several, which were last at the bays `before`. They have no one exit.
    fn shared(&self, rates: &Rates, before: &[Bay], leg: usize, next: Option<usize>) -> (f64, f64, Bay) {
        let cranes = self.of.teams[leg / self.of.steps].cranes;
        let bays = &self.legs[leg].bays[..];
        let onward = |next: usize| {
            shared_travel_s(rates, cranes, if bays.is_empty() { before } else { bays }, &self.legs[next].bays)
        };
        (shared_travel_s(rates, cranes, before, bays), next.map_or(0.0, onward), Bay(1))
    }

    /// Times a leg and the next that has any work.
    #[inline]
    pub(super) fn route(&mut self, leg: usize) {
        let (first, (rates, crane)) = (leg - leg % self.of.steps, &self.of.cranes[leg / self.of.steps]);
        let has_work = |other: &usize| !self.legs[*other].bays.is_empty();
        let before = (first..leg).rev().find(has_work);
        let next = (leg + 1..first + self.of.steps).find(has_work);
        let (own_s, onward_s, exit) = match self.of.teams[leg / self.of.steps].cranes {
            1 => self.alone(rates, before.map_or(*crane, |before| Bay(self.legs[before].timing.exit)), leg, next),
            _ => self.shared(rates, before.map_or(&[], |before| &self.legs[before].bays), leg, next),
        };
        let counted = f64::from(rates.loading_travel);
        let timing = self.timing_mut(leg);
        timing.exit = exit.0;
        let mut more = own_s - std::mem::replace(&mut timing.travel_s, own_s);
        if let Some(next) = next {
            more += onward_s - std::mem::replace(&mut self.timing_mut(next).travel_s, onward_s);
        }
        self.seconds += counted * more;
    }

    /// Brings the waiting up to date in each step that has changed.
    #[inline]
    pub(super) fn time_steps(&mut self) {
        let Choosing { cranes, teams, steps, quay, .. } = *self.of;
        for changed in 0..if quay.step_s.is_some() { self.old_timings.len() } else { 0 } {
            let step = self.old_timings[changed].0 % steps;
            if step + 1 == steps || self.old_waiting.iter().rev().take(STAGE).any(|&(done, _)| done == step) {
                continue;
            }
            let busy_s = |(block, (rates, _)): (usize, &(Rates, Bay))| {
                let Leg { bays, counts, timing } = &self.legs[block * steps + step];
                let all_s = timing.travel_s + rates.rehandle_s * f64::from(timing.lifts);
                all_s * teams[block].share_of_busiest(bays, counts)
            };
            let waiting_s = quay.waiting_s(cranes.iter().enumerate().map(busy_s).fold(0.0, f64::max));
            self.old_waiting.push((step, self.waiting_s[step]));
            self.seconds += waiting_s - std::mem::replace(&mut self.waiting_s[step], waiting_s);
        }
    }
}
