//! Travel while receiving, summed over the futures.
//!
//! Each arrival is swept in the direction that it has in the typical order, whoever comes before it.

use super::timeline::{NEVER, Timeline};
use crate::planner::by_port::futures::LANES;
use crate::planner::place::sweeps::{Leg, Sweeps, distance};

/// Where the crane comes from and goes on to in each future, or 0. With these at hand, pricing a change of bay takes
/// a few vector operations, and only a change that is kept has to visit the neighbours.
#[derive(Debug, Clone, Copy)]
struct Around {
    from: [u8; LANES],
    to: [u8; LANES],
    /// The futures in which the crane comes from somewhere, and goes on.
    comes: i32,
    goes: i32,
}

impl Around {
    #[inline(always)]
    fn arriving(&self, leg: Leg) -> i32 {
        hops(&self.from, self.comes, leg.entry) + self.comes * distance(leg.entry, leg.exit)
    }

    #[inline(always)]
    fn bays(&self, leg: Leg) -> i32 {
        self.arriving(leg) + hops(&self.to, self.goes, leg.exit)
    }
}

/// The distance from `bay` to the `count` of `ends` that are not 0.
#[inline(always)]
fn hops(ends: &[u8; LANES], count: i32, bay: u8) -> i32 {
    let all: u32 = ends.iter().map(|&end| u32::from(end.abs_diff(bay))).sum();
    all as i32 - (LANES as i32 - count) * i32::from(bay)
}

/// What a hop changes by when both its ends move, beyond the sum of moving each alone. Each is new, then old.
#[inline(always)]
fn overlap(from: [Leg; 2], to: [Leg; 2]) -> i32 {
    let moving_to = |exit| distance(exit, to[0].entry) - distance(exit, to[1].entry);
    moving_to(from[0].exit) - moving_to(from[1].exit)
}

#[derive(Clone)]
pub struct Gate<'a> {
    timeline: &'a Timeline,
    pub sweeps: Sweeps,
    around: Vec<Around>,
    /// The visits on trial, with their new and old legs.
    moved: Vec<(usize, Leg, Leg)>,
}

impl<'a> Gate<'a> {
    pub fn new(timeline: &'a Timeline, sweeps: Sweeps) -> Self {
        let count = |visits: &[u16; LANES]| visits.iter().filter(|&&visit| visit != NEVER).count() as i32;
        let around =
            |(before, after)| Around { from: [0; LANES], to: [0; LANES], comes: count(before), goes: count(after) };
        let mut gate = Self {
            timeline,
            around: timeline.before.iter().zip(&timeline.after).map(around).collect(),
            sweeps,
            moved: Vec::new(),
        };
        (0..gate.around.len()).for_each(|visit| gate.tell_neighbours(visit));
        gate
    }

    #[inline(always)]
    fn tell_neighbours(&mut self, visit: usize) {
        let leg = self.sweeps.leg(visit);
        for lane in 0..LANES {
            if let Some(before) = self.around.get_mut(usize::from(self.timeline.before[visit][lane])) {
                before.to[lane] = leg.entry;
            }
            if let Some(after) = self.around.get_mut(usize::from(self.timeline.after[visit][lane])) {
                after.from[lane] = leg.exit;
            }
        }
    }

    /// What the shifts on trial add.
    #[inline(always)]
    pub fn change(&mut self) -> i32 {
        self.sweeps.resweep();
        let mut change = 0;
        self.moved.clear();
        for &visit in self.sweeps.changed() {
            let (new, old) = (self.sweeps.leg(visit), self.sweeps.kept(visit));
            change += self.around[visit].bays(new) - self.around[visit].bays(old);
            // A hop between two changed arrivals is priced twice, each time with one end unmoved.
            for &(other, other_new, other_old) in &self.moved {
                let [out, back] = [self.timeline.hops(visit, other), self.timeline.hops(other, visit)];
                if out | back != 0 {
                    change += out * overlap([new, old], [other_new, other_old])
                        + back * overlap([other_new, other_old], [new, old]);
                }
            }
            self.moved.push((visit, new, old));
        }
        change
    }

    #[inline(always)]
    pub fn keep(&mut self) {
        for index in 0..self.sweeps.changed().len() {
            self.tell_neighbours(self.sweeps.changed()[index]);
        }
        self.sweeps.keep();
    }

    pub fn bays(&self) -> i64 {
        let arriving = |(visit, around): (usize, &Around)| around.arriving(self.sweeps.leg(visit));
        self.around.iter().enumerate().map(arriving).map(i64::from).sum()
    }
}
