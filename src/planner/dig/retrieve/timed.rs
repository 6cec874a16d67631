//! Digs a block in a fixed order of boxes, for the least time by the crane's clock.
//!
//! A rule weighs each relocation in seconds, trolley travel included. It may take a box along when the crane changes
//! bay anyway, to where the crane will be when that box is wanted. Each choice is then checked by playing the rule's
//! best few options to the end.

use crate::planner::Budget;
use crate::yard::{Bay, Departure, Lift, Purpose, Rates, StackId, Unit, Yard};

/// Options that are played out at each choice.
const OPTIONS: usize = 3;
/// In lifts: for using up a stack that could have taken any box, and for blocking the very next box, beyond the rehandle.
const WASTE: f64 = 1.0;
const SOON: f64 = 0.6;
/// In lifts: a box that blocks where it lands must move again, and may then block once more.
const BLOCKING: f64 = 1.3;
/// In lifts: what is gained by moving a box that blocks anyway while the crane changes bay.
const TAKING_ALONG: f64 = 0.3;
/// In lifts: burying a box of another call, whose order is only an estimate.
const BURYING: f64 = 0.7;
/// The rank of bare ground. Boxes that stay come just before it, call by call.
const NEVER: u32 = u32::MAX;
const STAYING: u32 = NEVER - 1 - u16::MAX as u32;

/// A relocation of the top box of one stack to another.
type Shift = (StackId, StackId);

struct Order<'a> {
    rates: Rates,
    /// By `Unit::id`: its place in the order, if it loads.
    ranks: &'a [Option<u32>],
}

#[derive(Clone)]
struct Digger<'a> {
    order: &'a Order<'a>,
    yard: Yard,
    row: u16,
    /// By rank: the stack of that box.
    stacks: Vec<StackId>,
    /// By stack: the first rank among its boxes.
    firsts: Vec<u32>,
    next: usize,
    seconds: f64,
    /// Stacks looked at.
    work: u64,
    /// Whether the crane has just loaded, and may take a box along.
    is_free: bool,
}

impl Order<'_> {
    fn rank(&self, unit: &Unit) -> u32 {
        let staying = || STAYING + u32::from(Departure::by_port(unit.priority).calls_before());
        self.ranks[unit.id as usize].unwrap_or_else(staying)
    }
}

impl Digger<'_> {
    fn first_of(&self, stack: StackId) -> u32 {
        self.yard.boxes(stack).iter().map(|unit| self.order.rank(unit)).min().unwrap_or(NEVER)
    }

    /// The stack to lift from for the next box: its own, or that of a long box which lies over it.
    fn source(&self) -> StackId {
        self.yard.uppermost(self.stacks[self.next])
    }

    fn go(&mut self, stack: StackId) {
        let (spot, rates) = (self.yard.spot(stack), &self.order.rates);
        self.seconds +=
            rates.travel_s(self.yard.crane, spot.bay) + rates.moving_s(0, 0, self.row.abs_diff(spot.row.0).into());
        (self.yard.crane, self.row) = (spot.bay, spot.row.0);
    }

    fn lift(&mut self, stack: StackId) -> Option<Unit> {
        self.go(stack);
        self.seconds += self.order.rates.rehandle_s;
        let unit = self.yard.take(stack)?;
        self.firsts[stack] = self.first_of(stack);
        Some(unit)
    }

    /// Makes a relocation, or with none loads the next box.
    fn make(&mut self, option: Option<Shift>) -> Option<Lift> {
        let source = option.map_or(self.stacks[self.next], |(from, _)| from);
        let unit = self.lift(source)?;
        let from = self.yard.next_slot(source);
        let rank = self.order.rank(&unit);
        self.is_free = option.is_none();
        let Some((_, target)) = option else {
            self.seconds += self.order.rates.moving_s(0, 0, std::mem::take(&mut self.row).into());
            self.next += 1;
            return Some(Lift::Load { id: unit.id, from });
        };
        self.go(target);
        if self.firsts[target] < rank && self.firsts[target] as usize >= self.stacks.len() {
            self.seconds += BURYING * self.order.rates.rehandle_s;
        }
        self.firsts[target] = self.firsts[target].min(rank);
        self.stacks.get_mut(rank as usize).into_iter().for_each(|stack| *stack = target);
        Some(Lift::Relocate { id: unit.id, from, to: self.yard.put(target, unit) })
    }

    /// The travel to a box that has this rank and stands in this bay, and on to the next.
    fn fetching_s(&self, rank: u32, bay: Bay) -> f64 {
        let is_loaded = (rank as usize) < self.stacks.len();
        let around = [rank.wrapping_sub(1), rank.wrapping_add(1)]
            .into_iter()
            .filter_map(|other| self.stacks.get(other as usize));
        around.filter(|_| is_loaded).map(|&stack| self.order.rates.travel_s(self.yard.bay(stack), bay)).sum()
    }

    /// What setting a box on a stack will cost later, in rehandles, room and trolley travel.
    fn fit_s(&self, rank: u32, (from, to): Shift) -> f64 {
        let (rates, count, first) = (&self.order.rates, self.stacks.len(), self.firsts[to]);
        let later = |rank: u32| ((rank as usize).min(count + 1) - self.next) as f64 / (count + 1 - self.next) as f64;
        let lifts = match first < rank {
            false => WASTE * (later(first) - later(rank)) + 0.01 * f64::from(first == NEVER),
            true if first as usize >= count => BURYING,
            true => BLOCKING + SOON * (1.0 - later(first)),
        };
        let further = self.yard.spot(to).row.0.saturating_sub(self.yard.spot(from).row.0);
        rates.rehandle_s * lifts + rates.moving_s(0, 0, 4 * u32::from(further))
    }

    /// Adds the legal stacks of these for the top box of `from`, each at its fit plus `extra_s` of its bay.
    fn offer(&mut self, from: StackId, bay: Bay, extra_s: f64, options: &mut Vec<(f64, Option<Shift>)>) {
        let Some(unit) = self.yard.take(from) else { return };
        let rank = self.order.rank(&unit);
        for to in self.yard.stacks_in(bay).filter(|&to| to != from) {
            if self.yard.objection(unit.cargo, to, Purpose::Dig).is_none() {
                options.push((extra_s + self.fit_s(rank, (from, to)), Some((from, to))));
            }
        }
        self.work += u64::from(self.yard.block().rows);
        self.yard.put(from, unit);
    }

    /// What could be done next, each with the rule's price. `None` goes on to the next box.
    fn options(&mut self, options: &mut Vec<(f64, Option<Shift>)>) {
        options.clear();
        let stack = self.source();
        let rates = self.order.rates;
        let (here, bay) = (self.yard.crane, self.yard.bay(stack));
        let top = |digger: &Self, stack| digger.yard.boxes(stack).last().map(|unit| digger.order.rank(unit));
        if self.is_free && here != bay {
            options.push((0.0, None));
            for from in self.yard.stacks_in(here) {
                let Some(rank) = top(self, from) else { continue };
                let lift_s = if self.firsts[from] < rank {
                    -TAKING_ALONG * rates.rehandle_s
                } else {
                    rates.rehandle_s + rates.moving_s(0, 0, self.yard.spot(from).row.0.into())
                };
                let extra_s = lift_s + self.fetching_s(rank, bay) - self.fetching_s(rank, here);
                if extra_s < 0.0 && (self.firsts[from] as usize) < self.stacks.len() {
                    self.offer(from, bay, extra_s, options);
                }
            }
            self.work += u64::from(self.yard.block().rows);
            return;
        }
        let Some(rank) = top(self, stack).filter(|&rank| rank as usize != self.next) else {
            return options.push((0.0, None));
        };
        self.offer(stack, bay, 0.0, options);
        for distance in 1..self.yard.block().bays {
            let least_s = options.iter().map(|option| option.0).fold(f64::INFINITY, f64::min);
            let trip_s = 2.0 * rates.moving_s(1, distance.into(), 0);
            if trip_s >= least_s {
                break;
            }
            let others = [bay.0.wrapping_sub(distance), bay.0 + distance].into_iter();
            for other in
                others.filter(|other| (1..=self.yard.block().bays).contains(other)).map(Bay).collect::<Vec<_>>()
            {
                self.offer(stack, other, trip_s + self.fetching_s(rank, other) - self.fetching_s(rank, bay), options);
            }
        }
    }

    /// Takes an option, and gives the lift if that is one. `None` if it cannot be taken.
    fn take(&mut self, option: Option<Shift>) -> Option<Option<Lift>> {
        let only_travels = option.is_none() && self.is_free && self.yard.crane != self.yard.bay(self.source());
        if only_travels {
            self.is_free = false;
            return Some(None);
        }
        self.make(option).map(Some)
    }

    /// The seconds in all if the rule goes on from here, or `None` if it gets stuck.
    fn finish(&mut self, options: &mut Vec<(f64, Option<Shift>)>) -> Option<f64> {
        while self.next < self.stacks.len() {
            self.options(options);
            self.take(options.iter().min_by(|a, b| a.0.total_cmp(&b.0))?.1)?;
        }
        Some(self.seconds)
    }
}

/// The lifts that load the boxes in the order of their ranks, or `None` if the rule finds no way. Ranks count from 0 with no gaps.
/// It looks at about `work` stacks at most, beyond those of one run of the rule.
pub fn dig(yard: &Yard, ranks: &[Option<u32>], work: u64, budget: &Budget) -> Option<Vec<Lift>> {
    let order = &Order { rates: yard.block().costs, ranks };
    let mut stacks = vec![0; ranks.iter().flatten().count()];
    yard.all_boxes()
        .for_each(|(stack, unit)| ranks[unit.id as usize].into_iter().for_each(|rank| stacks[rank as usize] = stack));
    let mut digger = Digger {
        order,
        yard: yard.clone(),
        row: 0,
        stacks,
        firsts: Vec::new(),
        next: 0,
        seconds: 0.0,
        work: 0,
        is_free: true,
    };
    digger.firsts = yard.stacks().map(|stack| digger.first_of(stack)).collect();

    let (mut lifts, mut options, mut scratch, mut spent) = (Vec::new(), Vec::new(), Vec::new(), 0);
    let mut play = |mut trial: Digger, first: &[Option<Shift>], spent: &mut u64| {
        let work_before = trial.work;
        let is_legal = first.iter().all(|&option| trial.take(option).is_some());
        let seconds = if is_legal { trial.finish(&mut scratch) } else { None };
        *spent += trial.work - work_before + (yard.stacks().len() + trial.stacks.len()) as u64;
        seconds.unwrap_or(f64::INFINITY)
    };
    // What the rule's own choices come to from here on.
    let mut best_s = play(digger.clone(), &[], &mut spent);
    while digger.next < digger.stacks.len() {
        digger.options(&mut options);
        options.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut chosen = options.first()?.1;
        // Early trials are the longest, so the work is shared out by the square of what is left.
        let left = 1.0 - (digger.next + 1) as f64 / digger.stacks.len() as f64;
        for &(_, option) in options.iter().take(OPTIONS).skip(1) {
            if spent as f64 <= work as f64 * (1.0 - left * left) && !(budget.out_of_time)() {
                let seconds = play(digger.clone(), &[option], &mut spent);
                (best_s, chosen) = if seconds < best_s { (seconds, option) } else { (best_s, chosen) };
            }
        }
        lifts.extend(digger.take(chosen)?);
    }
    Some(lifts)
}
