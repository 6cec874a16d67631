//! The fitted rule: a box goes where its travel now, plus weighted penalties for what it will cost later, come to least.

use super::rule::{Rule, View};
use super::site::{Site, SiteBlock};
use super::stacks::Stack;
use super::weights::{Offsets, Weights};
use crate::yard::LoadingOrder;

/// A group this large fills several holds, so its light boxes are wanted early too.
const LARGE_GROUP: f32 = 100.0;
/// Beyond this many stacks needed for each that is empty, ground is no scarcer.
const SCARCEST: f32 = 3.0;
/// The boxes of a booking about to come that count as a whole run.
const RUN: f32 = 4.0;
/// A kind with this share of the boxes to come is as frequent as any.
const FREQUENT: f32 = 0.1;
/// In rehandles at loading: for keeping a pair of bays taken for longer. At more than one, boxes would be buried for it.
const PROLONGING: f64 = 0.25;

pub struct Fitted {
    weights: Weights,
    prolonging_s: f32,
    /// Whether any box can stand on another that is sure to load later.
    has_sure_order: bool,
    has_plans: bool,
}

impl Fitted {
    /// The first block's rates set the units.
    pub fn new(site: &Site, offsets: &Offsets) -> Self {
        let is_by_port = site.calls.iter().any(|open_call| open_call.facts.loading_order == LoadingOrder::ByPort);
        Self {
            weights: offsets.weights(&site.blocks[0].rates),
            prolonging_s: site.blocks[0].rates.rehandles_s(PROLONGING) as f32,
            has_plans: !site.leads.is_empty(),
            has_sure_order: is_by_port || site.groups.iter().any(|group| group.call > 0),
        }
    }
}

#[inline(always)]
fn when(holds: bool, seconds: f32) -> f32 {
    if holds { seconds } else { 0.0 }
}

/// `count` as a share of `whole`, from 0 to 1.
#[inline(always)]
fn share(count: f32, whole: f32) -> f32 {
    (count / whole).clamp(0.0, 1.0)
}

impl View<'_> {
    /// The share of the group's boxes to come that are of these classes.
    #[inline(always)]
    fn share_due(&self, classes: std::ops::Range<usize>) -> f32 {
        let due = &self.stacks.kind_due[self.next.group * self.site.classes..];
        due[classes].iter().sum::<f32>() / (self.stacks.group_due[self.next.group] + 1.0)
    }

    #[inline(always)]
    fn largeness(&self, group: usize) -> f32 {
        share(self.stacks.standing[group] + self.stacks.group_due[group], LARGE_GROUP)
    }

    #[inline(always)]
    fn is_by_port(&self) -> bool {
        let call = &self.site.calls[self.next.call];
        call.facts.loading_order == LoadingOrder::ByPort && call.early_plan.is_none()
    }
}

impl Rule for Fitted {
    #[inline(always)]
    fn score_bays(&self, view: &View, index: usize, bays: &mut [f32], empties: &mut [f32]) {
        let View { site, stacks, next } = *view;
        let w = &self.weights;
        let block = &site.blocks[index];
        let blocks = site.blocks.len();
        let count = bays.len();
        let first = block.bays.start;
        let all = site.bays();
        let tiers = block.tiers as f32;
        let bayful = block.rows as f32 * tiers;
        let due = stacks.group_due[next.group];
        let numbers = &site.numbers[first..][..count];
        let served = &stacks.served[first..][..count];
        let boxes = &stacks.boxes[first..][..count];
        let in_pair = &stacks.in_pair[first..][..count];
        let own = &stacks.of_group[next.group * all + first..][..count];
        let kin = &stacks.of_kind[usize::from(next.kind) * all + first..][..count];
        let kin_open = &stacks.open_to_kind[usize::from(next.kind) * all + first..][..count];
        let of_call = &stacks.of_call[next.call * all + first..][..count];
        let open = &stacks.open[next.group * all + first..][..count];
        let bare = &stacks.empties[next.long][first..][..count];
        let empties = &mut empties[..count];

        let crane = site.numbers[stacks.cranes[index]];
        let group = stacks.group_in[next.group * blocks + index];
        let call = stacks.call_in[next.call * blocks + index];
        let group_middle = group.bays / group.boxes.max(1.0);
        let call_middle = (call.bays + crane) / (call.boxes + 1.0);
        let (work, moment) = served
            .iter()
            .zip(numbers)
            .fold((1e-3, 1e-3 * crane), |(sum, moment), (served, bay)| (sum + served, moment + served * bay));
        let work_middle = moment / work;
        let of_block = when(group.boxes == 0.0, w.block_new_to_group)
            + (w.group_in_block * group.boxes + w.call_in_block * call.boxes) / bayful
            + w.group_share_in_block * group.boxes / (stacks.standing[next.group] + tiers);
        let run = share(next.following, RUN);
        let all_demand = stacks.all_demand + 1.0;
        let leaving = block.rates.start_s as f32
            + w.leaving
            + w.leaving_with_run * run
            + w.leaving_work * stacks.served[stacks.cranes[index]] / all_demand;
        let all_due: f32 = stacks.group_due.iter().sum();
        let lateness = 0.5 - share(all_due, all_due + stacks.standing.iter().sum::<f32>() + 1.0);
        let bay_s = block.rates.bay_s as f32 + w.distance + w.distance_of_run * run + w.late_distance * lateness;
        let own_kind = w.own_kind / tiers;
        let large = share(due, bayful);
        let from_group = when(group.boxes > 0.0, w.from_group);
        let new_to_group = w.new_to_group + w.new_to_large_group * large;
        let own_boxes = w.own_boxes / bayful;
        let any_boxes = w.any_boxes / bayful;
        let serving = w.serving / all_demand;

        let beginning = w.beginning
            + w.scarcity
                * (stacks.needed[next.long].max(0.0) / tiers / (stacks.all_empties[next.long] + 0.5)).min(SCARCEST)
            + w.small_kind * (1.0 - share(stacks.kind_due[usize::from(next.kind)], tiers))
            + w.small_group * (1.0 - share(due, tiers))
            + w.heavy_on_ground * view.share_due(0..next.class)
            + w.open_stacks * stacks.open_stacks[next.group]
            + w.frequent_kind * share(stacks.kind_due[usize::from(next.kind)], FREQUENT * (all_due + 1.0))
            + w.beginning_a_run * run;
        let run_served = w.run_in_serving_bay * run / all_demand;
        let empty_stacks = w.empty_stacks / block.rows as f32;
        let among_others = w.beginning_among_others * large;

        for bay in 0..count {
            let number = numbers[bay];
            bays[bay] = of_block
                + when(number != crane, leaving)
                + bay_s * (number - crane).abs()
                + when((number - crane).abs() > 2.0, w.going_far)
                + when(own[bay] == 0.0, new_to_group)
                + when(kin[bay] == 0, w.new_to_kind)
                + when(of_call[bay] == 0, w.new_to_call)
                + own_boxes * own[bay]
                + own_kind * f32::from(kin[bay]).min(tiers)
                + when(open[bay] == 0, w.closed_to_group)
                + any_boxes * boxes[bay]
                + serving * served[bay]
                + from_group * (number - group_middle).abs()
                + w.from_call * (number - call_middle).abs()
                + w.from_work * (number - work_middle).abs()
                + w.from_start * number;
            empties[bay] = beginning
                + when(boxes[bay] == 0.0, w.fresh_bay)
                + when(in_pair[bay] == 0.0, w.fresh_pair)
                + when(2.0 * own[bay] < boxes[bay], among_others)
                + when(kin_open[bay] > 0, w.beginning_beside_own)
                + run_served * served[bay]
                + empty_stacks * bare[bay];
        }
    }

    #[inline(always)]
    fn score_stack(&self, view: &View, block: &SiteBlock, stack: &Stack) -> f32 {
        let View { site, stacks, next } = *view;
        let w = &self.weights;
        let tiers = block.tiers as f32;
        let height = f32::from(stack.height) / tiers;
        let room = f32::from(stack.room) / tiers;
        let top = usize::from(stack.top());
        let group = usize::from(stack.group);
        let earlier = when(usize::from(stack.first_call) < next.call, w.on_earlier);
        let lead = || site.leads[top * site.kinds() + usize::from(next.kind)];
        let is_planned = site.calls.get(next.call).is_some_and(|call| call.early_plan.is_some());
        let covering = room * share(stacks.group_due[group], tiers);
        if view.is_by_port() {
            let rank = |kind: u16| (site.groups[site.group_of(kind)].port, usize::from(kind) % site.classes);
            let is_own = |&&kind: &&u16| site.groups[site.group_of(kind)].call == next.call;
            if stack.kinds[..stack.height.into()].iter().filter(is_own).any(|&kind| rank(kind) > rank(next.kind)) {
                return w.on_earlier;
            } else if group != next.group {
                return earlier + w.on_later + w.covering_later * covering;
            }
        }
        if group != next.group {
            return earlier
                + match site.groups[group].call == next.call {
                    false => w.on_later + w.covering_later * covering,
                    true => {
                        let planned =
                            if is_planned { w.on_planned_others + w.other_wanted_first * lead() } else { 0.0 };
                        planned
                            + w.on_others
                            + w.others_height * height
                            + w.covering_others * covering
                            + w.others_in_large_group * view.largeness(group)
                    }
                };
        }
        let class = top - group * site.classes;
        let gap = class.abs_diff(next.class) as f32 - 1.0;
        let order = match class.cmp(&next.class) {
            std::cmp::Ordering::Equal => 0.0,
            std::cmp::Ordering::Less => {
                let denied = w.shutting_out * view.share_due(class..next.class)
                    + w.covering_kind * share(stacks.kind_due[top], tiers);
                w.on_lighter + w.lighter_by * gap + room * denied
            }
            std::cmp::Ordering::Greater => {
                w.on_heavier
                    + w.heavier_by * gap
                    + w.heavier_height * height
                    + w.heavier_in_large_group * view.largeness(group)
            }
        };
        let cramping = when(stack.room == 1, w.filling)
            + w.cramping_a_run * share(next.following + 1.0 - f32::from(stack.room), tiers);
        let planned = if is_planned { w.wanted_first * lead() } else { 0.0 };
        planned
            + earlier
            + order
            + cramping
            + w.height * height
            + when(stack.other_groups > 0 && !view.is_by_port(), w.over_others)
    }

    #[inline(always)]
    fn least_on_others(&self) -> f32 {
        let w = &self.weights;
        let least = |weights: &[f32]| weights.iter().map(|weight| weight.min(0.0)).sum::<f32>() + w.on_earlier.min(0.0);
        let planned = (w.on_planned_others - 0.5 * w.other_wanted_first.abs()).min(0.0);
        let same_call = when(self.has_plans, planned)
            + w.on_others
            + least(&[w.others_height, w.covering_others, w.others_in_large_group]);

        if !self.has_sure_order {
            same_call
        } else {
            same_call.min(w.on_earlier).min(w.on_later + least(&[w.covering_later]))
        }
    }

    #[inline(always)]
    fn prolonging(&self) -> f32 {
        self.prolonging_s
    }
}
