//! A layout's expected crane seconds over the futures, priced one exchange at a time.

use super::gate::Gate;
use super::sweeps::Sweeps;
use super::timeline::Timeline;
use crate::planner::layout::{Exchange, Layout, Pile};
use crate::planner::lookahead::futures::LANES;
use crate::planner::problem::Problem;
use crate::yard::{Priority, StackId};

/// The share of its price that a small risk of a rehandle is charged. When it comes true, the box usually finds
/// another stack for much less. The share rises to 1 as the risk becomes certain.
const SMALL_RISK: f32 = 0.3;
/// An exchange that adds more risk than this many bays of travel, for each bay between its stacks, is not priced.
const MOST_BAYS_SAVED: f32 = 4.0;
/// In rehandles: less than the charge for an even chance of one.
const SOUND: f32 = 0.2;
/// The lowest bit of each future in a word of `Turns`.
const ONES: u64 = 0x0001_0001_0001_0001;

#[derive(Clone)]
pub struct Objective<'a> {
    pub layout: Layout<'a>,
    timeline: &'a Timeline,
    /// By stack.
    bays: Vec<u8>,
    tops: Vec<u32>,
    /// By stack, in rehandles.
    risks: Vec<f32>,
    /// The risks of the exchange on trial.
    tried: Vec<f32>,
    /// Its changes of bay, by loading group.
    shifts: Vec<(u32, u8, u8)>,
    /// In rehandles, by the number of futures in which a job blocks.
    charges: [f32; LANES + 1],
    gate: Gate<'a>,
    loading: Sweeps,
    /// By job: its group in `loading`, or 0 if it is left out.
    groups: Vec<u32>,
    rehandle_s: f32,
    bay_s: f32,
    loading_bay_s: f32,
}

impl<'a> Objective<'a> {
    pub fn new(problem: &'a Problem<'a>, layout: Layout<'a>, timeline: &'a Timeline) -> Self {
        let (yard, costs) = (problem.yard, problem.yard.block().costs);
        let bays: Vec<u8> = yard.stacks().map(|stack| yard.bay(stack).0 as u8).collect();
        let planned =
            || layout.draft().iter().zip(&timeline.jobs).filter_map(|(&stack, job)| Some((job, bays[stack?])));
        let visits = planned().map(|(job, bay)| (job.visit.into(), bay)).chain([(0, yard.crane.0 as u8)]);
        let gate = Gate::new(timeline, Sweeps::new(timeline.before.len(), yard.block().bays, visits));

        let standing = yard.all_boxes().filter(|(_, unit)| unit.priority != Priority::STAYING);
        let mut loaded: Vec<_> = standing.map(|(stack, unit)| (problem.level(unit.priority), bays[stack])).collect();
        loaded.extend(planned().filter(|(job, _)| job.is_likely()).map(|(job, bay)| (job.level as usize, bay)));
        let (mut group_of, mut count) = (vec![0; problem.priorities.len()], 1);
        loaded.iter().for_each(|&(level, _)| group_of[level] = 1);
        for group in group_of.iter_mut().rev().filter(|group| **group > 0) {
            (*group, count) = (count, count + 1);
        }
        let start = (0, gate.sweeps.leg(gate.sweeps.len() - 1).exit);
        let loaded = loaded.into_iter().map(|(level, bay)| (group_of[level], bay)).chain([start]);
        let loading = Sweeps::new(count, yard.block().bays, loaded);

        let groups =
            timeline.jobs.iter().map(|job| if job.is_likely() { group_of[job.level as usize] as u32 } else { 0 });
        let top = |stack| yard.first_to_load(stack).map_or(0, |top| problem.level(top) as u32);
        let mut objective = Self {
            groups: groups.collect(),
            tops: yard.stacks().map(top).collect(),
            risks: Vec::new(),
            tried: Vec::new(),
            shifts: Vec::new(),
            charges: std::array::from_fn(|futures| {
                let risk = futures as f32 / LANES as f32;
                risk * (SMALL_RISK + (1.0 - SMALL_RISK) * risk)
            }),
            rehandle_s: costs.rehandle_s as f32,
            bay_s: costs.bay_s as f32,
            loading_bay_s: if costs.loading_travel { costs.bay_s as f32 } else { 0.0 },
            layout,
            timeline,
            bays,
            gate,
            loading,
        };
        objective.risks = yard.stacks().map(|stack| objective.risk(stack, objective.layout.pile(stack))).collect();
        objective
    }

    pub fn seconds(&self) -> f64 {
        f64::from(self.rehandle_s) * self.risks.iter().map(|&risk| f64::from(risk)).sum::<f64>()
            + f64::from(self.bay_s) * self.gate.bays() as f64 / LANES as f64
            + f64::from(self.loading_bay_s) * f64::from(self.loading.bays())
    }

    #[inline(always)]
    fn risk(&self, stack: StackId, pile: &Pile) -> f32 {
        let (jobs, turns) = (&self.timeline.jobs, &self.timeline.turns);
        let mut risk = 0.0;
        for id in pile.jobs() {
            let mut beaten = [0; LANES / 4];
            for other in pile.jobs() {
                let loads_first = u64::from(jobs[other].level > jobs[id].level).wrapping_neg();
                for (word, beaten) in beaten.iter_mut().enumerate() {
                    *beaten |= (turns[id].own[word] + turns[other].lead[word]) & loads_first;
                }
            }
            let blocks = beaten.iter().map(|word| (word >> 15) & ONES).sum::<u64>().wrapping_mul(ONES) >> 48;
            risk +=
                self.charges[if jobs[id].level < self.tops[stack] { jobs[id].shows.into() } else { blocks as usize }];
        }
        risk
    }

    /// Whether the stacks have so little risk that no exchange which typically blocks can pay.
    #[inline(always)]
    pub fn are_sound(&self, one: StackId, other: StackId) -> bool {
        self.risks[one] + self.risks[other] < SOUND
    }

    /// Whether the job on this stack typically blocks a box that stands there, or blocks or is blocked by `other`.
    #[inline(always)]
    pub fn clashes(&self, stack: StackId, job: usize, other: usize) -> bool {
        let level = |job: usize| self.timeline.jobs[job].level;
        (level(job) < self.tops[stack]) | (level(job.min(other)) > level(job.max(other)))
    }

    /// Makes the exchange if it is legal and adds at most `allowance` seconds. Returns what it added.
    #[inline(always)]
    pub fn attempt(&mut self, exchange: &Exchange, allowance: f32) -> Option<f32> {
        let apart = self.bays[exchange[0].0].abs_diff(self.bays[exchange[1].0]);
        let hope = allowance + MOST_BAYS_SAVED * self.bay_s * f32::from(apart);
        let mut added = -self.rehandle_s * exchange.iter().map(|&(stack, _)| self.risks[stack]).sum::<f32>();
        self.tried.clear();
        for (stack, pile) in exchange {
            let risk = self.risk(*stack, pile);
            added += self.rehandle_s * risk;
            if added > hope {
                return None;
            }
            self.tried.push(risk);
        }
        if !self.layout.allows(exchange) {
            return None;
        }
        added += self.travel(exchange, hope - added);
        if added > allowance {
            self.gate.sweeps.undo();
            self.loading.undo();
            return None;
        }
        self.gate.keep();
        self.loading.keep();
        self.layout.apply(exchange);
        exchange.iter().zip(&self.tried).for_each(|(&(stack, _), &risk)| self.risks[stack] = risk);
        Some(added)
    }

    /// Puts the exchange's changes of bay on trial, and returns their seconds. Past `hope` it does not finish.
    #[inline(always)]
    fn travel(&mut self, exchange: &Exchange, hope: f32) -> f32 {
        self.shifts.clear();
        for (stack, pile) in exchange {
            for job in pile.jobs() {
                let (from, to) = (self.layout.draft()[job].map_or(0, |was| self.bays[was]), self.bays[*stack]);
                if from != to {
                    self.gate.sweeps.shift(self.timeline.jobs[job].visit.into(), from, to);
                    self.shifts.push((self.groups[job], from, to));
                }
            }
        }
        let gate_s = self.bay_s * self.gate.change() as f32 / LANES as f32;
        if self.loading_bay_s == 0.0 || gate_s > hope {
            return gate_s;
        }
        for &(group, from, to) in self.shifts.iter().filter(|(group, ..)| *group > 0) {
            self.loading.shift(group as usize, from, to);
        }
        let last = self.gate.sweeps.len() - 1;
        let (was, is) = (self.gate.sweeps.kept(last).exit, self.gate.sweeps.leg(last).exit);
        if was != is {
            self.loading.shift(0, was, is);
        }
        gate_s + self.loading_bay_s * self.loading.resweep() as f32
    }
}
