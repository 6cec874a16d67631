//! The piles' expected crane seconds over the futures, priced one exchange at a time.

use super::timeline::Timeline;
use super::travel::Travel;
use crate::planner::by_port::futures::LANES;
use crate::planner::place::piles::{Exchange, Pile, Piles};
use crate::planner::problem::Problem;
use crate::yard::StackId;

/// The share of its price that a small risk of a rehandle is charged. When it comes true, the box usually finds
/// another stack for much less. The share rises to 1 as the risk becomes certain.
const SMALL_RISK: f32 = 0.3;
/// An exchange that adds more risk than this many bays of travel, for each bay between its stacks, is not priced.
const MOST_BAYS_SAVED: f32 = 4.0;
/// In rehandles: less than the charge for an even chance of one.
const SOUND: f32 = 0.2;
/// The lowest bit of each future in a word of `Positions`.
/// While the search is hot a rehandle costs only this many bays, so that it can pass through one. The price then
/// grows with the inverse square of the temperature, up to the real one.
const SOFTEST: f32 = 0.4;
/// Once a rehandle costs this many temperatures, exchanges that make one are not worth pricing.
const STRICT: f32 = 6.0;
const ONES: u64 = 0x0001_0001_0001_0001;

#[derive(Clone)]
pub struct Objective<'a> {
    pub piles: Piles<'a>,
    timeline: &'a Timeline,
    /// By stack.
    bays: Vec<u8>,
    tops: Vec<u32>,
    /// By stack, in rehandles.
    risks: Vec<f32>,
    /// The risks of the exchange on trial.
    tried: Vec<f32>,
    /// In rehandles, by the number of futures in which an item blocks.
    charges: [f32; LANES + 1],
    travel: Travel<'a>,
    rehandle_s: f32,
    /// What exchanges pay for a rehandle.
    price_s: f32,
    is_strict: bool,
}

impl<'a> Objective<'a> {
    pub fn new(problem: &'a Problem<'a>, piles: Piles<'a>, timeline: &'a Timeline) -> Self {
        let (yard, costs) = (problem.yard, problem.yard.block().costs);
        let bays: Vec<u8> = yard.stacks().map(|stack| yard.bay(stack).0 as u8).collect();
        let placed = piles.assignment().iter().enumerate().filter_map(|(item, &stack)| Some((item, bays[stack?])));
        let travel = Travel::new(problem, timeline, &placed.collect::<Vec<_>>());
        let top = |stack| yard.first_to_load(stack).map_or(0, |top| problem.level(top) as u32);
        let mut objective = Self {
            tops: yard.stacks().map(top).collect(),
            risks: Vec::new(),
            tried: Vec::new(),
            charges: std::array::from_fn(|futures| {
                let risk = futures as f32 / LANES as f32;
                risk * (SMALL_RISK + (1.0 - SMALL_RISK) * risk)
            }),
            rehandle_s: costs.rehandle_s as f32,
            price_s: costs.rehandle_s as f32,
            is_strict: true,
            piles,
            timeline,
            bays,
            travel,
        };
        objective.risks = yard.stacks().map(|stack| objective.risk(stack, objective.piles.pile(stack))).collect();
        objective
    }

    /// Sets what exchanges pay for a rehandle at this temperature, in bays of `bay_s`.
    pub fn soften(&mut self, heat: f32, bay_s: f32) {
        self.price_s = self.rehandle_s.min(SOFTEST * bay_s * heat.powi(-2).max(1.0));
        self.is_strict = self.price_s > STRICT * heat * bay_s;
    }

    pub fn seconds(&self) -> f64 {
        f64::from(self.rehandle_s) * self.risks.iter().map(|&risk| f64::from(risk)).sum::<f64>() + self.travel.seconds()
    }

    #[inline(always)]
    fn risk(&self, stack: StackId, pile: &Pile) -> f32 {
        let (items, positions) = (&self.timeline.items, &self.timeline.positions);
        let mut risk = 0.0;
        for id in pile.items() {
            let mut beaten = [0; LANES / 4];
            for other in pile.items() {
                let loads_first = u64::from(items[other].level > items[id].level).wrapping_neg();
                for (word, beaten) in beaten.iter_mut().enumerate() {
                    *beaten |= (positions[id].own[word] + positions[other].lead[word]) & loads_first;
                }
            }
            let blocks = beaten.iter().map(|word| (word >> 15) & ONES).sum::<u64>().wrapping_mul(ONES) >> 48;
            risk +=
                self.charges[if items[id].level < self.tops[stack] { items[id].shows.into() } else { blocks as usize }];
        }
        risk
    }

    /// Whether the stacks have so little risk that no exchange which typically blocks can pay.
    #[inline(always)]
    pub fn are_sound(&self, one: StackId, other: StackId) -> bool {
        self.is_strict && self.risks[one] + self.risks[other] < SOUND
    }

    /// Whether the item on this stack typically blocks a box that stands there, or blocks or is blocked by `other`.
    #[inline(always)]
    pub fn clashes(&self, stack: StackId, item: usize, other: usize) -> bool {
        let level = |item: usize| self.timeline.items[item].level;
        (level(item) < self.tops[stack]) | (level(item.min(other)) > level(item.max(other)))
    }

    /// Makes the exchange if it is legal and adds at most `allowance` seconds. Returns what it added.
    #[inline(always)]
    pub fn attempt(&mut self, exchange: &Exchange, allowance: f32) -> Option<f32> {
        let apart = self.bays[exchange[0].0].abs_diff(self.bays[exchange[1].0]);
        let hope = allowance + MOST_BAYS_SAVED * self.travel.bay_s * f32::from(apart);
        let mut added = -self.price_s * exchange.iter().map(|&(stack, _)| self.risks[stack]).sum::<f32>();
        self.tried.clear();
        for (stack, pile) in exchange {
            let risk = self.risk(*stack, pile);
            added += self.price_s * risk;
            if added > hope {
                return None;
            }
            self.tried.push(risk);
        }
        if !self.piles.allows(exchange) {
            return None;
        }
        for (stack, pile) in exchange {
            for item in pile.items() {
                self.travel.shift(
                    item,
                    self.piles.assignment()[item].map_or(0, |was| self.bays[was]),
                    self.bays[*stack],
                );
            }
        }
        added += self.travel.change(hope - added);
        self.travel.decide(added <= allowance);
        if added > allowance {
            return None;
        }
        self.piles.apply(exchange);
        exchange.iter().zip(&self.tried).for_each(|(&(stack, _), &risk)| self.risks[stack] = risk);
        Some(added)
    }
}
