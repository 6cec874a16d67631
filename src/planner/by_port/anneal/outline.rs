//! The outline of a first plan: a bay for each lot of boxes, with no thought of stacks.
//!
//! In a nearly full block few exchanges between stacks are free of rehandles, so a search among stacks jams long
//! before it has found good bays. Lots move freely, several times faster, and may overfill a bay at a price.

use super::dice::Dice;
use super::timeline::Timeline;
use super::travel::Travel;
use crate::forecast::Random;
use crate::planner::place::best_fit::BestFit;
use crate::planner::place::builder::{PlanBuilder, zones_at};
use crate::planner::problem::{Assignment, ItemId, Problem};
use crate::yard::Bay;

/// A bay with x boxes too many costs this many bays of travel, times x (x + 2), over the temperature in bays.
const CROWDING: f32 = 0.15;
/// How the other bay is found: that of a lot this near in time or in loading order, or so many bays away.
const NEAR_LOTS: usize = 5;
const NEAR_BAYS: usize = 2;
/// The shares of moves that turn a stretch of bays round, and that exchange two bays.
const REVERSALS: f32 = 0.01;
const SWAPS: f32 = 0.01;
/// Pricing a move takes time by the square of its lots, so a long block turns only short stretches round.
const MOST_MOVED: usize = 200;
/// A move is dropped unpriced once it must save more than this many bays for each bay between its two.
const MOST_BAYS_SAVED: f32 = 3.0;

/// Up to a stack's height of boxes of one arrival.
#[derive(Debug, Clone)]
struct Lot {
    /// Places in `Timeline::planned`.
    places: std::ops::Range<usize>,
    item: ItemId,
    visit: u16,
    bay: u8,
    is_long: bool,
    /// Special and pinned boxes keep their bays.
    is_free: bool,
}

#[derive(Clone)]
pub struct Outline<'a> {
    problem: &'a Problem<'a>,
    timeline: &'a Timeline,
    lots: Vec<Lot>,
    /// The lots in loading order, and each lot's place in that.
    by_level: Vec<usize>,
    places: Vec<usize>,
    /// By bay: the boxes beyond what it can take.
    excess: Vec<i32>,
    travel: Travel<'a>,
    /// The move on trial: lots and their new bays.
    moved: Vec<(usize, u8)>,
}

impl<'a> Outline<'a> {
    pub fn new(problem: &'a Problem<'a>, timeline: &'a Timeline, assignment: &Assignment) -> Self {
        let (yard, mut lots, mut start) = (problem.yard, Vec::new(), 0);
        let bay = |item: ItemId| assignment[item].map_or(1, |stack| yard.bay(stack).0 as u8);
        let is_free = |item: ItemId| problem.items[item].unit.cargo.is_plain() && problem.items[item].pin.is_none();
        let are_one = |&a: &ItemId, &b: &ItemId| timeline.items[a].visit == timeline.items[b].visit && is_free(a);
        for items in timeline.planned.chunk_by(are_one).flat_map(|items| items.chunks(yard.tiers())) {
            let (item, places) = (items[0], start..start + items.len());
            let is_long = problem.items[item].unit.cargo.length.is_long();
            start = places.end;
            lots.push(Lot {
                places,
                item,
                visit: timeline.items[item].visit,
                bay: bay(item),
                is_long,
                is_free: is_free(item),
            });
        }
        let (mut by_level, mut places): (Vec<usize>, _) = ((0..lots.len()).collect(), vec![0; lots.len()]);
        by_level.sort_by_key(|&lot| problem.items[lots[lot].item].level);
        by_level.iter().enumerate().for_each(|(place, &lot)| places[lot] = place);
        let placed: Vec<_> = lots.iter().map(|lot| (lot.item, lot.bay)).collect();
        let (travel, excess) = (Travel::new(problem, timeline, &placed), vec![0; usize::from(yard.block().bays) + 2]);
        let mut outline = Self { problem, timeline, lots, by_level, places, excess, travel, moved: Vec::new() };
        (0..placed.len()).for_each(|lot| _ = outline.load(lot, placed[lot].1, 1));
        for bay in (1..=yard.block().bays).map(Bay) {
            // A special bay takes no more than the assignment gave it.
            let (excess, is_special) =
                (&mut outline.excess[usize::from(bay.0)], zones_at(yard, yard.stacks_in(bay).start) != 0);
            *excess -= if is_special {
                *excess
            } else {
                yard.free_slots(bay).saturating_sub(yard.block().digging_slots).into()
            };
        }
        outline
    }

    /// Adds the lot to a bay, or with a `sign` of -1 takes it off. Returns the change in crowding.
    #[inline(always)]
    fn load(&mut self, lot: usize, bay: u8, sign: i32) -> f32 {
        let (lot, mut change) = (&self.lots[lot], 0.0);
        let crowding = |excess: i32| excess.max(0) as f32 * (excess + 2) as f32;
        for excess in &mut self.excess[usize::from(bay)..][..1 + usize::from(lot.is_long)] {
            change -= crowding(*excess);
            *excess += sign * lot.places.len() as i32;
            change += crowding(*excess);
        }
        change
    }

    /// Tries one move, and makes it if it adds at most `allowance` seconds. `heat` is the temperature in bays.
    #[inline(always)]
    pub fn attempt(&mut self, allowance: f32, heat: f32, random: &mut Random) {
        let reach = self.draw(random);
        let bays = self.problem.yard.block().bays as u8;
        let can_go = |&(lot, bay): &(usize, u8)| {
            self.lots[lot].is_free && (!self.lots[lot].is_long || (bay % 2 == 1 && bay < bays))
        };
        if reach == 0 || self.moved.len() > MOST_MOVED || !self.moved.iter().all(can_go) {
            return;
        }
        let mut crowding = 0.0;
        for index in 0..self.moved.len() {
            let (lot, bay) = self.moved[index];
            crowding += self.load(lot, self.lots[lot].bay, -1) + self.load(lot, bay, 1);
        }
        let allowance = allowance - crowding * CROWDING * self.travel.bay_s / heat;
        let hope = allowance + MOST_BAYS_SAVED * self.travel.bay_s * f32::from(reach);
        let keeps = hope >= 0.0 && {
            for &(lot, bay) in &self.moved {
                self.travel.shift(self.lots[lot].item, self.lots[lot].bay, bay);
            }
            self.travel.change(hope) <= allowance
        };
        self.travel.decide(keeps);
        for index in 0..self.moved.len() {
            let (lot, bay) = self.moved[index];
            if keeps {
                self.lots[lot].bay = bay;
            } else {
                self.load(lot, bay, -1);
                self.load(lot, self.lots[lot].bay, 1);
            }
        }
    }

    /// Fills `moved`, and returns the distance between the move's two bays.
    #[inline(always)]
    fn draw(&mut self, random: &mut Random) -> u8 {
        let (mut dice, count, bays) = (Dice::new(random), self.lots.len(), usize::from(self.problem.yard.block().bays));
        let lot = dice.below(count);
        let from = self.lots[lot].bay;
        let to = match dice.below(8) {
            0..3 => self.lots[dice.near(lot, NEAR_LOTS, count)].bay,
            3..5 => self.lots[self.by_level[dice.near(self.places[lot], NEAR_LOTS, count)]].bay,
            5..7 => dice.near(usize::from(from) - 1, NEAR_BAYS, bays) as u8 + 1,
            _ => dice.below(bays) as u8 + 1,
        };
        let (kind, mut dice, (low, high)) = (dice.share(), Dice::new(random), (from.min(to), from.max(to)));
        self.moved.clear();
        if from == to {
            return 0;
        }
        if kind < REVERSALS + SWAPS {
            let is_moved = |bay: u8| bay == low || bay == high || (kind < REVERSALS && (low..high).contains(&bay));
            let lots = self.lots.iter().enumerate().filter(|(_, lot)| is_moved(lot.bay));
            self.moved.extend(lots.map(|(index, lot)| (index, low + (high - lot.bay))));
            return u8::MAX;
        }
        let is_whole = dice.below(4) > 0;
        let mut excess = self.excess[usize::from(to)] + self.send(lot, from, if is_whole { i32::MAX } else { 1 }, to);
        // Lots come back the other way until the bay holds about what it can.
        let (start, slack) = (dice.below(count), dice.below(3) as i32);
        let mut last = 0;
        for other in (start..count).chain(0..start) {
            if excess <= slack {
                break;
            }
            if self.lots[other].bay == to
                && self.lots[other].visit != last
                && self.moved.iter().all(|&(moved, _)| moved != other)
            {
                last = self.lots[other].visit;
                excess -= self.send(other, to, excess, from);
            }
        }
        high - low
    }

    /// Sends lots of this one's arrival from one bay to another, until `wanted` boxes have gone. Returns how many have.
    #[inline(always)]
    fn send(&mut self, lot: usize, from: u8, wanted: i32, to: u8) -> i32 {
        let (visit, mut sent) = (self.lots[lot].visit, 0);
        let is_own = |&other: &usize| self.lots[other].visit == visit;
        for own in (lot..self.lots.len()).take_while(is_own).chain((0..lot).rev().take_while(is_own)) {
            if sent < wanted && self.lots[own].bay == from {
                sent += self.lots[own].places.len() as i32;
                self.moved.push((own, to));
            }
        }
        sent
    }

    /// The best-fitting stack for each item, as near as can be to its lot's bay.
    pub fn assignment(&self) -> Assignment {
        let (mut builder, rule) = (PlanBuilder::new(self.problem), BestFit::new(self.problem));
        let costs = self.problem.yard.block().costs;
        for lot in &self.lots {
            for &item in &self.timeline.planned[lot.places.clone()] {
                let bay = Bay(lot.bay.into());
                let straying = |stack| 2.0 * costs.rehandle_s * f64::from(builder.yard.bay(stack).distance(bay));
                if let Some(stack) =
                    builder.best(item, |stack| rule.score(&builder, item, stack, bay) + straying(stack))
                {
                    builder.put(item, stack);
                }
            }
        }
        builder.assignment
    }
}
