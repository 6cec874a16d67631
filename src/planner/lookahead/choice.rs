//! The real choice for the boxes at the gate: the rule's scores over all blocks, under the yard's exact rules.

use super::futures::{Arriving, Sampler};
use super::rule::{NextBox, Rated, Rule, Scores, View};
use super::site::Site;
use super::stacks::Stacks;
use super::study::Study;
use crate::planner::BlockInput;
use crate::planner::place::builder::{Penalty, PlanBuilder};
use crate::planner::problem::{Assignment, Item, Problem};
use crate::yard::Unit;

/// A crane may be this many lifts behind before its trucks are said to queue, and each second beyond counts so much.
const USUAL_BACKLOG: f64 = 4.0;
const QUEUEING: f64 = 0.25;

pub struct Choice<'a> {
    pub site: &'a Site<'a>,
    pub sampler: &'a Sampler<'a>,
    /// With what is expected soon.
    pub now: Stacks,
    /// What some stacks would save the next trucks.
    pub savings: Vec<Rated>,
}

fn first_down(input: &BlockInput) -> Option<Unit> {
    input.boxes.iter().map(|incoming| incoming.unit).min_by_key(|unit| unit.priority)
}

impl<'a> Choice<'a> {
    pub fn new(&Study { site, sampler, start, .. }: &Study<'a>) -> Self {
        let mut now = start.clone();
        for (group, soon) in sampler.following_now().into_iter().enumerate() {
            now.add_demand(site, group, soon);
        }
        now.expect(site, &sampler.expected);
        Self { site, sampler, now, savings: Vec::new() }
    }

    /// The best block that takes all the boxes, with its problem and a stack for each of them.
    pub fn among<'o>(&self, rule: &impl Rule, inputs: &[BlockInput<'o>]) -> Option<(usize, Problem<'o>, Assignment)> {
        let queueing_s = |block: usize| {
            let usual_s = USUAL_BACKLOG * self.site.blocks[block].rates.rehandle_s;
            (QUEUEING * (inputs[block].backlog_s - usual_s).max(0.0)) as f32
        };
        // No penalty and no other box can make a block better than its best legal stack for one of the boxes.
        let lower_bound = |block: usize| {
            let unit = first_down(&inputs[block])?;
            let yard = self.site.blocks[block].yard;
            let scores = self.scores(rule, &self.now, block, &self.arriving(block, &inputs[block])?);
            let legal = yard.stacks().filter(|&stack| yard.accepts(unit.cargo, stack));
            Some((legal.map(|stack| scores[stack]).reduce(f32::min)? + queueing_s(block), block))
        };
        let mut bounds: Vec<(f32, usize)> = (0..inputs.len()).filter_map(lower_bound).collect();
        bounds.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut best: Option<((Penalty, f32), _)> = None;
        for (lower_bound, block) in bounds {
            if best.as_ref().is_some_and(|(rating, _)| *rating <= (Penalty::None, lower_bound)) {
                break;
            }
            let problem = Problem::new(inputs[block].situation, inputs[block].boxes);
            let Some((penalty, score, assignment)) = self.fill(rule, block, &problem, problem.at_gate_count) else {
                continue;
            };
            let rating = (penalty, score + queueing_s(block));
            if best.as_ref().is_none_or(|(least, _)| rating < *least) {
                best = Some((rating, (block, problem, assignment)));
            }
        }
        best.map(|(_, chosen)| chosen)
    }

    /// The truck's box that goes down first.
    pub fn arriving(&self, block: usize, input: &BlockInput) -> Option<Arriving> {
        let id = input.boxes.iter().find_map(|incoming| incoming.booking);
        let booking =
            input.situation.calls.iter().flat_map(|call| &call.bookings).find(|booking| Some(booking.id) == id);
        let left = booking.map_or(0, |booking| booking.due_in_all) + (input.boxes.len() - 1) as u32;
        Some(Arriving::of(self.site.kind_of(block, &first_down(input)?), self.sampler.following(left)))
    }

    fn scores(&self, rule: &impl Rule, stacks: &Stacks, block: usize, arriving: &Arriving) -> Vec<f32> {
        let view = View { site: self.site, stacks, next: NextBox::new(self.site, arriving) };
        let mut scores = Scores::new(self.site).of_each(rule, &view, block);
        for saving in self.savings.iter().filter(|saving| self.site.block_of[saving.bay] == block) {
            scores[saving.id - self.site.blocks[block].first_stack] -= saving.score;
        }
        scores
    }

    /// Stacks for the first `count` items, with the gravest penalty and the mean score. `None` if a box at the gate
    /// finds none.
    pub fn fill(
        &self,
        rule: &impl Rule,
        block: usize,
        problem: &Problem,
        count: usize,
    ) -> Option<(Penalty, f32, Assignment)> {
        let site = self.site;
        let mut stacks = self.now.clone();
        let at_gate = problem.at_gate_count;
        let mut builder = PlanBuilder::at_gate(problem);
        let mut gravest = Penalty::None;
        let mut sum = 0.0;
        builder.keeps_ground = at_gate == 0;
        let kind = |item: &Item| site.kind_of(block, &item.unit);
        let arriving = |id: usize| {
            let item = &problem.items[id];
            let due = item.source.map_or(0, |source| problem.booking(source).due_in_all);
            let following = if id < at_gate { self.sampler.following(due + (at_gate - 1 - id) as u32) } else { 0.0 };
            Arriving { booked: Some(kind(item)), following: [following; 2], ..Arriving::of(kind(item), 0.0) }
        };
        // The bookings have been counted down for the whole truck, but each box should see those behind it as to come.
        problem.items[..at_gate].iter().for_each(|item| stacks.count_out(site, kind(item)));
        builder.fill(0..count, |builder, id| {
            stacks.count_in(site, &arriving(id));
            let scores = self.scores(rule, &stacks, block, &arriving(id));
            let stack = builder.best(id, |stack| scores[stack].into())?;
            (gravest, sum) = (gravest.max(builder.penalty(id, stack)), sum + scores[stack]);
            let first = &site.blocks[block];
            let bay = usize::from(builder.yard.bay(stack).0 - 1);
            stacks.put(site, first.bays.start + bay, first.first_stack + stack, kind(&problem.items[id]));
            Some(stack)
        });
        let is_whole = builder.assignment[..at_gate].iter().all(Option::is_some);
        is_whole.then(|| (gravest, sum / count.max(1) as f32, builder.assignment))
    }
}
