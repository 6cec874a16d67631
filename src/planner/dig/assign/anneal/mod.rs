//! Which box fills which slot, by simulated annealing over all the call's blocks.
//!
//! Boxes trade slots, so every filling on the way is as complete as the first. The price is travel, a rehandle for each
//! box above one that loads in an earlier step, and the time that the quay waits.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;
use rayon::prelude::*;

use crate::forecast::Random;
use crate::planner::Budget;
use crate::planner::dig::tour::{shared_travel_s, travel_s};
use crate::yard::{Bay, Quay, Rates, Team};

/// A fixed number, so that the answer does not depend on the threads.
const CHAINS: u64 = 2;
/// Moves of each chain for n boxes that can trade, times n², and the most: about three seconds.
const MOVES: f64 = 55.0;
const MOST_MOVES: f64 = 4.5e6;
/// The first and last temperature, in typical gantry moves.
const HOT: f64 = 0.7;
const COLD: f64 = 0.05;
/// A rehandle also costs about so many such moves, since a full bay has no room for the box.
const REHANDLE_MOVES: f64 = 0.5;
/// A rehandle is cheap while the search is hot, so that it can pass through one. It begins at the price of so many gantry
/// moves, and is at its true price well before this share of the search is over.
const FIRST_REHANDLE_MOVES: f64 = 2.0;
const DEAR_BY: f64 = 2.0 / 3.0;
/// A trade seldom saves more gantry moves than this, so one whose rehandles cost more is not routed.
const MOST_SAVED_MOVES: f64 = 6.0;
/// Moves between two changes of temperature.
const STAGE: usize = 1024;

/// A slot: its round, counted from 0 with no gaps, and its slot class.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub step: u32,
    /// `None` takes any box.
    pub slot_class: Option<u32>,
    /// Its index in the stow plan.
    pub slot: Option<u32>,
}

/// A box that loads. They are listed by block, bay, row and tier.
#[derive(Debug, Clone)]
pub struct Loaded {
    pub block: usize,
    pub bay: Bay,
    /// The boxes that load from its stack, and from its bay.
    pub stack: Range<usize>,
    pub neighbours: Range<usize>,
    /// `None` if it cannot trade.
    pub kind: Option<usize>,
}

pub struct Choosing<'a> {
    pub boxes: &'a [Loaded],
    /// By block: its rates, and where its crane stands.
    pub cranes: &'a [(Rates, Bay)],
    pub teams: &'a [Team],
    /// By kind: the slot classes that it fits, rising.
    pub fitting: &'a [Vec<usize>],
    pub quay: Quay,
    /// The last step is that of the boxes with no slot, which the quay does not wait for.
    pub steps: usize,
}

/// One block's work in one step.
#[derive(Debug, Clone, Default)]
struct Leg {
    /// Rising, each with its number of boxes.
    bays: Vec<Bay>,
    counts: Vec<u16>,
    timing: Timing,
}

#[derive(Debug, Clone, Copy, Default)]
struct Timing {
    exit: u16,
    lifts: i32,
    travel_s: f64,
}

#[derive(Clone)]
struct Chain<'a> {
    of: &'a Choosing<'a>,
    places: Vec<Place>,
    /// By block and step.
    legs: Vec<Leg>,
    /// By step.
    waiting_s: Vec<f64>,
    rehandles: i32,
    seconds: f64,
    /// The move on trial, and what it overwrote.
    trades: Vec<(usize, usize)>,
    old_places: Vec<(usize, Place)>,
    old_timings: Vec<(usize, Timing)>,
    old_waiting: Vec<(usize, f64)>,
}

impl Choosing<'_> {
    #[inline]
    fn fits(&self, index: usize, place: Place) -> bool {
        let fits = |kind: usize| {
            place.slot_class.is_none_or(|slot_class| self.fitting[kind].binary_search(&(slot_class as usize)).is_ok())
        };
        self.boxes[index].kind.is_some_and(fits)
    }

    /// The best filling that the search finds from this one.
    pub fn improve(&self, places: Vec<Place>, budget: &Budget) -> Vec<Place> {
        let slot_classes = self.fitting.iter().flatten().max().map_or(0, |last| last + 1);
        let mut takers = vec![Vec::new(); slot_classes];
        for (index, kind) in self.boxes.iter().enumerate().filter_map(|(index, one)| Some((index, one.kind?))) {
            self.fitting[kind].iter().for_each(|&slot_class| takers[slot_class].push(index as u32));
        }
        let has_rival = |&index: &usize| {
            self.boxes[index]
                .kind
                .is_some_and(|kind| self.fitting[kind].iter().any(|&slot_class| takers[slot_class].len() > 1))
        };
        let traders: Vec<usize> = (0..self.boxes.len()).filter(has_rival).collect();
        if traders.is_empty() {
            return places;
        }
        let moves = (budget.effort * (MOVES * (traders.len() as f64).powi(2)).min(MOST_MOVES)) as usize;
        let start = Chain::new(self, places);
        let chain = |seed| start.clone().annealed(&traders, &takers, moves, budget, &mut Random::seed_from_u64(seed));
        let ends: Vec<(f64, Vec<Place>)> = (0..CHAINS).into_par_iter().map(chain).collect();
        ends.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map_or(start.places, |(_, places)| places)
    }
}

impl<'a> Chain<'a> {
    fn new(of: &'a Choosing<'a>, places: Vec<Place>) -> Self {
        let mut chain = Self {
            of,
            places,
            legs: vec![Leg::default(); of.cranes.len() * of.steps],
            waiting_s: vec![0.0; of.steps],
            rehandles: 0,
            seconds: 0.0,
            trades: Vec::new(),
            old_places: Vec::new(),
            old_timings: Vec::new(),
            old_waiting: Vec::new(),
        };
        for (index, one) in of.boxes.iter().enumerate() {
            chain.count(index, chain.places[index], 1);
            if index + 1 == one.stack.end {
                chain.tidy(index);
                chain.count_rehandles(index, 1);
            }
        }
        (0..chain.legs.len()).for_each(|leg| chain.route(leg));
        chain.time_steps();
        chain.forget();
        chain
    }

    fn leg(&self, index: usize, step: u32) -> usize {
        self.of.boxes[index].block * self.of.steps + step as usize
    }

    #[inline]
    fn timing_mut(&mut self, leg: usize) -> &mut Timing {
        self.old_timings.push((leg, self.legs[leg].timing));
        &mut self.legs[leg].timing
    }

    /// Adds the box to the leg of this place, or with a `sign` of -1 takes it off.
    #[inline]
    fn count(&mut self, index: usize, place: Place, sign: i16) {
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
    fn count_rehandles(&mut self, index: usize, sign: i32) {
        let mut first = u32::MAX;
        for above in self.of.boxes[index].stack.clone() {
            if self.places[above].step > first {
                self.rehandles += sign;
                self.timing_mut(self.leg(index, first)).lifts += sign;
            }
            first = first.min(self.places[above].step);
        }
    }

    /// Among the like boxes of a stack, the highest gets the earliest slot.
    #[inline]
    fn tidy(&mut self, index: usize) {
        let boxes = self.of.boxes;
        let stack = boxes[index].stack.clone();
        for below in stack.clone().filter(|&below| boxes[below].kind.is_some()) {
            for above in below + 1..stack.end {
                if self.places[below].step < self.places[above].step && boxes[below].kind == boxes[above].kind {
                    self.places.swap(below, above);
                }
            }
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
    fn route(&mut self, leg: usize) {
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
    fn time_steps(&mut self) {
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

    fn forget(&mut self) {
        self.old_places.clear();
        self.old_timings.clear();
        self.old_waiting.clear();
    }

    /// Two boxes that can trade slots, and perhaps all others of their stacks or bays that can between the same steps.
    #[inline]
    fn draw(&mut self, traders: &[usize], takers: &[Vec<u32>], random: &mut Random) -> Option<()> {
        let one = traders[random.random_range(0..traders.len())];
        let rivals = &takers[self.places[one].slot_class? as usize];
        let other = rivals[random.random_range(0..rivals.len())] as usize;
        let boxes = self.of.boxes;
        let steps = [one, other].map(|index| self.places[index].step);
        (steps[0] != steps[1] && self.of.fits(one, self.places[other])).then_some(())?;
        self.trades.clear();
        self.trades.push((one, other));
        let [ours, theirs] = match random.random_range(0..4) {
            0 => return Some(()),
            1 => [one, other].map(|index| boxes[index].stack.clone()),
            _ => [one, other].map(|index| boxes[index].neighbours.clone()),
        };
        for own in ours.filter(|&own| self.places[own].step == steps[0] && own != one) {
            let can_trade = |&their: &usize| {
                self.places[their].step == steps[1]
                    && self.of.fits(own, self.places[their])
                    && self.of.fits(their, self.places[own])
                    && self.trades.iter().all(|&(_, taken)| taken != their)
            };
            let found = theirs.clone().find(can_trade);
            self.trades.extend(found.map(|their| (own, their)));
        }
        Some(())
    }

    /// Makes the drawn trades, and keeps them if they add at most `allowance` seconds.
    #[inline]
    fn attempt(&mut self, allowance: f64, rehandle_s: f64, most_saving_s: f64) {
        let boxes = self.of.boxes;
        let seconds = self.seconds;
        let rehandles = self.rehandles;
        let (one, other) = self.trades[0];
        let traded = [(one, self.places[one], self.places[other]), (other, self.places[other], self.places[one])];
        for index in self.trades.iter().flat_map(|&(one, other)| [one, other]) {
            if self.old_places.iter().all(|&(saved, _)| saved != index) {
                self.old_places.extend(boxes[index].stack.clone().map(|own| (own, self.places[own])));
            }
        }
        self.for_each_stack(|chain, index| chain.count_rehandles(index, -1));
        self.trades.iter().for_each(|&(one, other)| self.places.swap(one, other));
        self.for_each_stack(|chain, index| {
            chain.tidy(index);
            chain.count_rehandles(index, 1);
        });
        let rehandles_s = rehandle_s * f64::from(self.rehandles - rehandles);
        let is_hopeful = rehandles_s <= allowance + most_saving_s;
        if is_hopeful {
            self.shift(&traded, 1);
            let mut legs = [0, 1, 2, 3].map(|part| self.leg(traded[part / 2].0, traded[part % 2].1.step));
            legs.sort_unstable();
            (0..4).filter(|&part| part == 0 || legs[part] != legs[part - 1]).for_each(|part| self.route(legs[part]));
            self.time_steps();
        }
        if !is_hopeful || rehandles_s + self.seconds - seconds > allowance {
            if is_hopeful {
                self.shift(&traded, -1);
            }
            self.old_places.iter().for_each(|&(index, place)| self.places[index] = place);
            self.old_timings.iter().rev().for_each(|&(leg, timing)| self.legs[leg].timing = timing);
            self.old_waiting.iter().rev().for_each(|&(step, waiting_s)| self.waiting_s[step] = waiting_s);
            (self.seconds, self.rehandles) = (seconds, rehandles);
        }
        self.forget();
    }

    /// Moves as many boxes as trade from the two bays' old steps to their new ones, or with a `sign` of -1 back.
    #[inline]
    fn shift(&mut self, traded: &[(usize, Place, Place); 2], sign: i16) {
        let boxes = sign * self.trades.len() as i16;
        for &(index, from, to) in traded {
            self.count(index, from, -boxes);
            self.count(index, to, boxes);
        }
    }

    /// Calls `work` with one box of each stack that the move touches.
    #[inline]
    fn for_each_stack(&mut self, work: impl Fn(&mut Self, usize)) {
        let mut saved = 0;
        while let Some(&(index, _)) = self.old_places.get(saved) {
            work(self, index);
            saved += self.of.boxes[index].stack.len();
        }
    }

    fn annealed(
        mut self,
        traders: &[usize],
        takers: &[Vec<u32>],
        moves: usize,
        budget: &Budget,
        random: &mut Random,
    ) -> (f64, Vec<Place>) {
        let rates = self.of.cranes[0].0;
        let move_s = rates.usual_move_s();
        let rehandle_s = rates.rehandle_s + REHANDLE_MOVES * move_s;
        let one_lift_late_s = self.of.quay.waiting_s(self.of.quay.lasts_s(0.0) + rates.rehandle_s);
        let most_saving_s = MOST_SAVED_MOVES * move_s + one_lift_late_s;
        let stages = moves.div_ceil(STAGE);
        for stage in (0..stages).take_while(|_| !(budget.out_of_time)()) {
            let done = stage as f64 / stages as f64;
            let heat = move_s * HOT * (COLD / HOT).powf(done);
            let rise = (rehandle_s / move_s).max(1.0).powf(done / DEAR_BY) * (1.0 + 2.0 * done);
            let price_s = rehandle_s.min(FIRST_REHANDLE_MOVES * move_s * rise);
            for _ in 0..STAGE {
                if self.draw(traders, takers, random).is_some() {
                    self.attempt(heat * random.sample::<f64, _>(Exp1), price_s, most_saving_s);
                }
            }
        }
        (self.seconds + rehandle_s * f64::from(self.rehandles), self.places)
    }
}

#[cfg(test)]
mod tests;
