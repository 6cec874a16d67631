//! Stage 2: untouched stacks trade places between bays, for the fewest gate bays.

use std::ops::Range;

use rand::seq::IndexedRandom;

use super::search::Stage;
use super::stacks;
use super::swap::Swap;
use crate::forecast::Random;
use crate::planner::layout::{Exchange, Layout};
use crate::planner::problem::Problem;
use crate::yard::{Bay, StackId, sweep};

/// One arrival's work at one pile. This stage moves piles whole, so only the bay changes.
#[derive(Clone, Copy)]
struct Stop {
    bay: Bay,
    leg: usize,
}

/// The crane's work for one arrival.
#[derive(Clone, Copy)]
struct Leg {
    /// The paper's Min and Max.
    span: (Bay, Bay),
    distance: u32,
    /// The paper's SW.
    end: Bay,
}

/// The paper's P₂, from where the crane stands.
pub struct Travel<'a> {
    problem: &'a Problem<'a>,
    untouched: Vec<StackId>,
    /// By job. Those with no stack never move, and their entries mean nothing.
    stop_of: Vec<usize>,
    stops: Vec<Stop>,
    /// By leg.
    stops_of: Vec<Range<usize>>,
    legs: Vec<Leg>,
    total: u32,
    /// What the last exchange overwrote.
    replaced_stops: Vec<(usize, Bay)>,
    replaced_legs: Vec<(usize, Leg)>,
}

impl<'a> Travel<'a> {
    pub fn new(problem: &'a Problem<'a>, layout: &Layout) -> Self {
        let yard = problem.yard;
        let planned = |(job, stack): (usize, &Option<StackId>)| Some((problem.jobs[job].arrival, (*stack)?, job));
        let mut planned: Vec<_> = layout.draft().iter().enumerate().filter_map(planned).collect();
        planned.sort_unstable();
        let (mut stop_of, mut stops, mut stops_of) = (vec![0; problem.jobs.len()], Vec::new(), Vec::new());
        for (leg, arrival) in planned.chunk_by(|a, b| a.0 == b.0).enumerate() {
            let first = stops.len();
            for pile in arrival.chunk_by(|a, b| a.1 == b.1) {
                pile.iter().for_each(|&(.., job)| stop_of[job] = stops.len());
                stops.push(Stop { bay: yard.bay(pile[0].1), leg });
            }
            stops_of.push(first..stops.len());
        }
        let mut travel = Self {
            problem,
            untouched: stacks::untouched(yard).collect(),
            stop_of,
            stops,
            // A crane that never moves, until each leg is measured.
            legs: vec![Leg { span: (yard.crane, yard.crane), distance: 0, end: yard.crane }; stops_of.len()],
            stops_of,
            total: 0,
            replaced_stops: Vec::new(),
            replaced_legs: Vec::new(),
        };
        (0..travel.legs.len()).for_each(|leg| travel.measure(leg));
        travel
    }

    /// Brings a leg up to date with its stops, and then the following ones for as long as they start elsewhere.
    fn measure(&mut self, first: usize) {
        let widened = |(low, high): (Bay, Bay), stop: &Stop| (low.min(stop.bay), high.max(stop.bay));
        let span = self.stops[self.stops_of[first].clone()].iter().fold((Bay(u16::MAX), Bay(0)), widened);
        let mut at = first.checked_sub(1).map_or(self.problem.yard.crane, |before| self.legs[before].end);
        for leg in first..self.legs.len() {
            let span = if leg == first { span } else { self.legs[leg].span };
            let (distance, end) = sweep(at, span.0, span.1);
            let old = self.set(leg, Leg { span, distance, end });
            self.replaced_legs.push((leg, old));
            if old.end == end {
                break;
            }
            at = end;
        }
    }

    /// Returns the old leg.
    fn set(&mut self, index: usize, leg: Leg) -> Leg {
        self.total = self.total - self.legs[index].distance + leg.distance;
        std::mem::replace(&mut self.legs[index], leg)
    }
}

impl Stage for Travel<'_> {
    /// About the length of a block, so that any stack can go anywhere.
    const HOT: f64 = 20.0;
    /// One more bay is kept one time in 28.
    const COLD: f64 = 0.3;

    fn entries(&self) -> usize {
        self.untouched.len()
    }

    fn cost(&self) -> u32 {
        self.total
    }

    fn draw(&self, layout: &Layout, random: &mut Random) -> Option<Swap> {
        let (one, other) = (*self.untouched.choose(random)?, *self.untouched.choose(random)?);
        let arrivals = |stack| layout.pile(stack).jobs().map(|job| self.problem.jobs[job].arrival);
        if self.problem.yard.bay(one) == self.problem.yard.bay(other) || arrivals(one).eq(arrivals(other)) {
            return None;
        }
        Swap::of_stacks(self.problem, layout, one, other)
    }

    fn try_out(&mut self, exchange: &Exchange) {
        self.replaced_stops.clear();
        self.replaced_legs.clear();
        for (stack, pile) in exchange {
            let bay = self.problem.yard.bay(*stack);
            for job in pile.jobs() {
                let stop = self.stop_of[job];
                if self.stops[stop].bay != bay {
                    self.replaced_stops.push((stop, std::mem::replace(&mut self.stops[stop].bay, bay)));
                    self.measure(self.stops[stop].leg);
                }
            }
        }
    }

    fn take_back(&mut self) {
        while let Some((stop, bay)) = self.replaced_stops.pop() {
            self.stops[stop].bay = bay;
        }
        while let Some((index, leg)) = self.replaced_legs.pop() {
            self.set(index, leg);
        }
    }
}
