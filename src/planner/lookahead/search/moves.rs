//! The exchanges that the search tries.

use std::ops::Range;

use super::dice::Dice;
use super::objective::Objective;
use crate::forecast::Random;
use crate::planner::layout::{Layout, Pile};
use crate::planner::problem::{JobId, Problem};
use crate::yard::StackId;

/// On an arrival, this share of the moves begins with one of the next few jobs, since only they are about to be final.
const FOCUS: f32 = 0.3;
const NEXT_JOBS: usize = 30;
/// How the other stack is found: that of a job this near in time, or in loading order, or so many bays away.
const NEAR_IN_TIME: usize = 20;
const NEAR_IN_LOADING: usize = 12;
const NEAR_BAYS: usize = 2;
/// The shares of those three ways. The rest pick any stack.
const BY_TIME: f32 = 0.35;
const BY_LOADING: f32 = 0.25;
const BY_BAY: f32 = 0.35;
/// The shares of moves that exchange whole bays, whole piles, tails and a booking's boxes. The rest move one box.
const BAYS: f32 = 0.003;
const PILES: f32 = 0.15;
const TAILS: f32 = 0.25;
const RUNS: f32 = 0.45;

pub struct Moves<'a> {
    problem: &'a Problem<'a>,
    planned: &'a [JobId],
    by_level: Vec<JobId>,
    /// By job: its place in `by_level`.
    places: Vec<usize>,
    rows: usize,
    stacks: usize,
    has_long: bool,
}

impl<'a> Moves<'a> {
    pub fn new(problem: &'a Problem<'a>, planned: &'a [JobId]) -> Self {
        let (mut by_level, mut places) = (planned.to_vec(), vec![0; problem.jobs.len()]);
        by_level.sort_by_key(|&job| problem.jobs[job].level);
        by_level.iter().enumerate().for_each(|(place, &job)| places[job] = place);
        let has_long = planned.iter().any(|&job| problem.jobs[job].unit.cargo.length.is_long());
        let (rows, stacks) = (problem.yard.block().rows.into(), problem.yard.stacks().len());
        Self { problem, planned, by_level, places, rows, stacks, has_long }
    }

    /// Writes an exchange of at least two stacks, or returns `None` if the draw makes none.
    #[inline(always)]
    pub fn draw(&self, objective: &Objective, random: &mut Random, exchange: &mut Vec<(StackId, Pile)>) -> Option<()> {
        let (layout, mut dice) = (&objective.layout, Dice::new(random));
        let is_focused = dice.share() < FOCUS && self.problem.present > 0;
        let among =
            if is_focused { self.planned.len().min(self.problem.present + NEXT_JOBS) } else { self.planned.len() };
        let place = dice.below(among);
        let job = self.planned[place];
        let one = layout.draft()[job]?;
        let other = match dice.share() {
            way if way < BY_TIME => layout.draft()[self.planned[dice.near(place, NEAR_IN_TIME, self.planned.len())]]?,
            way if way < BY_TIME + BY_LOADING => {
                layout.draft()[self.by_level[dice.near(self.places[job], NEAR_IN_LOADING, self.planned.len())]]?
            }
            way if way < BY_TIME + BY_LOADING + BY_BAY => dice.near(one, NEAR_BAYS * self.rows, self.stacks),
            _ => dice.below(self.stacks),
        };
        let mut dice = Dice::new(random);
        exchange.clear();
        match dice.share() {
            _ if one == other => None,
            kind if kind < BAYS => self.bays(layout, one, other, exchange),
            kind if kind < BAYS + PILES => self.piles(layout, one, other, exchange),
            kind => {
                let pile = layout.pile(one);
                let at = pile.jobs().filter(|&under| under < job).count();
                let own = |other: &JobId| self.problem.jobs[*other].level == self.problem.jobs[job].level;
                let part = match kind {
                    kind if kind < BAYS + PILES + TAILS => at..pile.len(),
                    kind if kind < BAYS + PILES + TAILS + RUNS => {
                        let before = pile.jobs().take(at).filter(own).count();
                        at - before..at + pile.jobs().skip(at).take_while(own).count()
                    }
                    _ => at..at + 1,
                };
                self.parts(objective, (one, part), other, job, &mut dice, exchange)
            }
        }
    }

    /// Exchanges part of one pile for about as many jobs of the other, from about the same time.
    #[inline(always)]
    fn parts(
        &self,
        objective: &Objective,
        (one, given): (StackId, Range<usize>),
        other: StackId,
        job: JobId,
        dice: &mut Dice,
        exchange: &mut Vec<(StackId, Pile)>,
    ) -> Option<()> {
        let layout = &objective.layout;
        let (ours, theirs) = (layout.pile(one), layout.pile(other));
        let least = (theirs.len() + given.len()).saturating_sub(layout.room(other));
        let most = theirs.len().min(layout.room(one) + given.len() - ours.len());
        if least > most {
            return None;
        }
        let later = theirs.jobs().filter(|&above| above > job).count();
        let wanted = if given.end == ours.len() && dice.share() < 0.5 { later } else { dice.below(given.len() + 1) };
        let count = wanted.clamp(least, most);
        let start = (theirs.len() - later).saturating_sub(dice.below(count + 1)).min(theirs.len() - count);
        let taken = start..start + count;
        let clashes = |stack, pile: &Pile, cut: &Range<usize>, from: &Pile, put: &Range<usize>| {
            let meets = |put, kept| {
                from.get(put).is_some_and(|job| objective.clashes(stack, job, pile.get(kept).unwrap_or(job)))
            };
            !put.is_empty() && (meets(put.start, cut.start.wrapping_sub(1)) | meets(put.end - 1, cut.end))
        };
        // Like boxes of one arrival gain nothing by trading places.
        let arrival = |pile: &Pile, place: usize| {
            pile.get(place).map(|job| self.problem.jobs[job].arrival).filter(|&arrival| arrival > 0)
        };
        let ends = [arrival(ours, given.end - 1), arrival(theirs, start), arrival(theirs, taken.end.wrapping_sub(1))];
        if count == given.len() && ends[0].is_some() && ends == [arrival(ours, given.start); 3] {
            return None;
        }
        // Most draws fail this test, which is far cheaper than pricing them.
        if objective.are_sound(one, other)
            && (clashes(other, theirs, &taken, ours, &given) || clashes(one, ours, &given, theirs, &taken))
        {
            return None;
        }
        exchange.push((one, ours.spliced(given.clone(), theirs, taken.clone())));
        exchange.push((other, theirs.spliced(taken, ours, given)));
        Some(())
    }

    /// Exchanges two piles, or where lengths are mixed, everything planned on their two plots.
    #[inline(always)]
    fn piles(&self, layout: &Layout, one: StackId, other: StackId, exchange: &mut Vec<(StackId, Pile)>) -> Option<()> {
        let (one, other) = (self.anchor(one), self.anchor(other));
        let width = 1 + usize::from(self.has_long);
        (0..width).try_for_each(|half| self.swap(layout, one + half * self.rows, other + half * self.rows, exchange))
    }

    fn bays(&self, layout: &Layout, one: StackId, other: StackId, exchange: &mut Vec<(StackId, Pile)>) -> Option<()> {
        let [one, other] = [one, other].map(|stack| self.anchor(stack) / self.rows * self.rows);
        let width = 1 + usize::from(self.has_long);
        (0..width * self.rows).try_for_each(|step| self.swap(layout, one + step, other + step, exchange))
    }

    /// The stack itself, or where lengths are mixed, the first of its plot.
    #[inline(always)]
    fn anchor(&self, stack: StackId) -> StackId {
        if self.has_long && !self.problem.yard.bay(stack).is_odd() { stack - self.rows } else { stack }
    }

    #[inline(always)]
    fn swap(&self, layout: &Layout, one: StackId, other: StackId, exchange: &mut Vec<(StackId, Pile)>) -> Option<()> {
        let fits = |stack, from| layout.pile(from).len() <= layout.room(stack);
        (one != other && one.max(other) < self.stacks && fits(one, other) && fits(other, one))
            .then(|| exchange.extend([(one, *layout.pile(other)), (other, *layout.pile(one))]))
    }
}
