//! The exchanges that the search tries.

use std::ops::Range;

use super::dice::Dice;
use super::objective::Objective;
use crate::forecast::Random;
use crate::planner::place::piles::{Pile, Piles};
use crate::planner::problem::{ItemId, Problem};
use crate::yard::StackId;

/// On an arrival, this share of the moves begins with one of the next few items, since only they are about to be final.
const FOCUS: f32 = 0.3;
const NEXT_ITEMS: usize = 30;
/// How the other stack is found: that of an item this near in time, or in loading order, or so many bays away.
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
    planned: &'a [ItemId],
    by_level: Vec<ItemId>,
    /// By item: its place in `by_level`.
    places: Vec<usize>,
    rows: usize,
    stacks: usize,
    has_long: bool,
}

impl<'a> Moves<'a> {
    pub fn new(problem: &'a Problem<'a>, planned: &'a [ItemId]) -> Self {
        let (mut by_level, mut places) = (planned.to_vec(), vec![0; problem.items.len()]);
        by_level.sort_by_key(|&item| problem.items[item].level);
        by_level.iter().enumerate().for_each(|(place, &item)| places[item] = place);
        let has_long = planned.iter().any(|&item| problem.items[item].unit.cargo.length.is_long());
        let (rows, stacks) = (problem.yard.block().rows.into(), problem.yard.stacks().len());
        Self { problem, planned, by_level, places, rows, stacks, has_long }
    }

    /// Writes an exchange of at least two stacks, or returns `None` if the draw makes none.
    #[inline(always)]
    pub fn draw(&self, objective: &Objective, random: &mut Random, exchange: &mut Vec<(StackId, Pile)>) -> Option<()> {
        let (piles, mut dice) = (&objective.piles, Dice::new(random));
        let is_focused = dice.share() < FOCUS && self.problem.at_gate_count > 0;
        let among = if is_focused {
            self.planned.len().min(self.problem.at_gate_count + NEXT_ITEMS)
        } else {
            self.planned.len()
        };
        let place = dice.below(among);
        let item = self.planned[place];
        let one = piles.assignment()[item]?;
        let other = match dice.share() {
            way if way < BY_TIME => {
                piles.assignment()[self.planned[dice.near(place, NEAR_IN_TIME, self.planned.len())]]?
            }
            way if way < BY_TIME + BY_LOADING => {
                piles.assignment()[self.by_level[dice.near(self.places[item], NEAR_IN_LOADING, self.planned.len())]]?
            }
            way if way < BY_TIME + BY_LOADING + BY_BAY => dice.near(one, NEAR_BAYS * self.rows, self.stacks),
            _ => dice.below(self.stacks),
        };
        let mut dice = Dice::new(random);
        exchange.clear();
        match dice.share() {
            _ if one == other => None,
            kind if kind < BAYS => self.bays(piles, one, other, exchange),
            kind if kind < BAYS + PILES => self.piles(piles, one, other, exchange),
            kind => {
                let pile = piles.pile(one);
                let at = pile.items().filter(|&under| under < item).count();
                let own = |other: &ItemId| self.problem.items[*other].level == self.problem.items[item].level;
                let part = match kind {
                    kind if kind < BAYS + PILES + TAILS => at..pile.len(),
                    kind if kind < BAYS + PILES + TAILS + RUNS => {
                        let before = pile.items().take(at).filter(own).count();
                        at - before..at + pile.items().skip(at).take_while(own).count()
                    }
                    _ => at..at + 1,
                };
                self.parts(objective, (one, part), other, item, &mut dice, exchange)
            }
        }
    }

    /// Exchanges part of one pile for about as many items of the other, from about the same time.
    #[inline(always)]
    fn parts(
        &self,
        objective: &Objective,
        (one, given): (StackId, Range<usize>),
        other: StackId,
        item: ItemId,
        dice: &mut Dice,
        exchange: &mut Vec<(StackId, Pile)>,
    ) -> Option<()> {
        let piles = &objective.piles;
        let (ours, theirs) = (piles.pile(one), piles.pile(other));
        let least = (theirs.len() + given.len()).saturating_sub(piles.room(other));
        let most = theirs.len().min(piles.room(one) + given.len() - ours.len());
        if least > most {
            return None;
        }
        let later = theirs.items().filter(|&above| above > item).count();
        let wanted = if given.end == ours.len() && dice.share() < 0.5 { later } else { dice.below(given.len() + 1) };
        let count = wanted.clamp(least, most);
        let start = (theirs.len() - later).saturating_sub(dice.below(count + 1)).min(theirs.len() - count);
        let taken = start..start + count;
        let clashes = |stack, pile: &Pile, cut: &Range<usize>, from: &Pile, put: &Range<usize>| {
            let meets = |put, kept| {
                from.get(put).is_some_and(|item| objective.clashes(stack, item, pile.get(kept).unwrap_or(item)))
            };
            !put.is_empty() && (meets(put.start, cut.start.wrapping_sub(1)) | meets(put.end - 1, cut.end))
        };
        // Like boxes of one arrival gain nothing by trading places.
        let arrival = |pile: &Pile, place: usize| {
            pile.get(place).map(|item| self.problem.items[item].arrival).filter(|&arrival| arrival > 0)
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
    fn piles(&self, piles: &Piles, one: StackId, other: StackId, exchange: &mut Vec<(StackId, Pile)>) -> Option<()> {
        let (one, other) = (self.anchor(one), self.anchor(other));
        let width = 1 + usize::from(self.has_long);
        (0..width).try_for_each(|half| self.swap(piles, one + half * self.rows, other + half * self.rows, exchange))
    }

    fn bays(&self, piles: &Piles, one: StackId, other: StackId, exchange: &mut Vec<(StackId, Pile)>) -> Option<()> {
        let [one, other] = [one, other].map(|stack| self.anchor(stack) / self.rows * self.rows);
        let width = 1 + usize::from(self.has_long);
        (0..width * self.rows).try_for_each(|step| self.swap(piles, one + step, other + step, exchange))
    }

    /// The stack itself, or where lengths are mixed, the first of its plot.
    #[inline(always)]
    fn anchor(&self, stack: StackId) -> StackId {
        if self.has_long && !self.problem.yard.bay(stack).is_odd() { stack - self.rows } else { stack }
    }

    #[inline(always)]
    fn swap(&self, piles: &Piles, one: StackId, other: StackId, exchange: &mut Vec<(StackId, Pile)>) -> Option<()> {
        let fits = |stack, from| piles.pile(from).len() <= piles.room(stack);
        (one != other && one.max(other) < self.stacks && fits(one, other) && fits(other, one))
            .then(|| exchange.extend([(one, *piles.pile(other)), (other, *piles.pile(one))]))
    }
}
