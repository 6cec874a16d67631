//! The crane's moves for imports, under either rule: a discharge, a pick-up, and restacking in idle time.

use super::ground;
use super::rule::{ImportBlock, Lifted, Occasion, Rule};
use crate::planner::dig::Series;
use crate::yard::{Bay, BayRange, Cargo, CraneWork, Length, Lift, Purpose, QUAY_SLACK_S, StackId, Unit};

/// The boxes of a bill whose pick-up is worked out in full, of those that look quickest.
const BOXES_TRIED: usize = 6;
/// The moves whose gain is worked out afresh before each restack, of those that last looked best.
const MOVES_TRIED: usize = 4;
/// In seconds, beyond any score: for a discharge that leaves some box nowhere to be dug aside to.
const NO_DIGGING_ROOM: f32 = 1e6;

/// Some lifts in one block, and the seconds that they and their outcome are worth.
#[derive(Debug, Clone)]
pub struct Work {
    pub block: usize,
    pub lifts: Vec<Lift>,
    score: f32,
}

fn least<T>(options: impl Iterator<Item = T>, score: impl Fn(&T) -> f32) -> Option<T> {
    options.min_by(|a, b| score(a).total_cmp(&score(b)))
}

impl<'a> ImportBlock<'a> {
    fn lifted(&self, unit: &Unit, occasion: Occasion) -> Lifted<'a> {
        Lifted { cargo: unit.cargo, leaving: &self.leaving[unit.id as usize], occasion }
    }

    fn travel_s(&self, from: StackId, to: StackId) -> f32 {
        self.yard.block().costs.travel_s(self.yard.bay(from), self.yard.bay(to)) as f32
    }

    fn reaching_s(&self, stack: StackId) -> f32 {
        self.yard.block().costs.travel_s(self.yard.crane, self.yard.bay(stack)) as f32
    }

    /// Sets a box down that was lifted from another stack.
    fn set_down(&mut self, unit: Unit, from: StackId, to: StackId) -> Lift {
        self.yard.crane = self.yard.bay(to);
        Lift::Relocate { id: unit.id, from: self.yard.next_slot(from), to: self.yard.put(to, unit) }
    }

    /// For a box that has been lifted from a stack: its score there, and the best other stack with its score, in which
    /// a second of travel counts as `travel`. Only bays that are `allowed` are tried.
    fn refuge(
        &self,
        rule: &dyn Rule,
        lifted: Lifted,
        from: StackId,
        travel: f32,
        allowed: impl Fn(Bay) -> bool,
    ) -> (f32, Option<(StackId, f32)>) {
        let yard = &self.yard;
        // In idle time, the digging slots of other bays stay free.
        let is_legal = |to: StackId| {
            let may_dig = lifted.occasion == Occasion::Relocation || yard.bay(to) == yard.bay(from);
            let way = BayRange::between(yard.bay(from), yard.bay(to));
            yard.objection(lifted.cargo, to, if may_dig { Purpose::Dig } else { Purpose::Receive }).is_none()
                && (may_dig || yard.team.cranes == 1 || yard.team.can_span(way, yard.block().bays))
        };
        let stacks = Vec::from_iter(yard.stacks().filter(|&to| to == from || (allowed(yard.bay(to)) && is_legal(to))));
        let scores = rule.scores(self, lifted, &stacks);
        let travel = travel * rule.leanings(self, lifted).travel;
        let can_spare_pair = ground::has_pairs_to_spare(yard);
        let in_all = |(&to, score): (&StackId, &f32)| {
            let is_begun = yard.bay(to).pair() == yard.bay(from).pair();
            let penalty_s = ground::penalty_s(yard, lifted.cargo, to, can_spare_pair || is_begun);
            (to, score + travel * self.travel_s(from, to) + penalty_s)
        };
        let best = least(stacks.iter().zip(&scores).map(in_all).filter(|&(to, _)| to != from), |option| option.1);
        (scores[stacks.partition_point(|&stack| stack < from)], best)
    }

    /// `None` if a box has no slot.
    fn receive(&mut self, rule: &dyn Rule, units: &[Unit], spare_pairs: [bool; 2]) -> Option<Work> {
        let rates = self.yard.block().costs;
        let mut work = Work { block: 0, lifts: Vec::new(), score: 0.0 };
        for unit in units {
            let lifted = self.lifted(unit, Occasion::Discharge);
            let leanings = rule.leanings(self, lifted);
            let stacks = Vec::from_iter(self.yard.stacks().filter(|&stack| self.yard.accepts(unit.cargo, stack)));
            let in_all = |(&stack, score): (&StackId, f32)| {
                let can_spare_pair = spare_pairs[usize::from(unit.cargo.length.is_long())];
                let travel_s = leanings.travel * rates.loading_weight as f32 * self.reaching_s(stack);
                (stack, score + travel_s + ground::penalty_s(&self.yard, unit.cargo, stack, can_spare_pair))
            };
            let options = stacks.iter().zip(rule.scores(self, lifted, &stacks)).map(in_all);
            let (stack, score) = least(options, |option| option.1)?;
            let lateness = (self.backlog_s / QUAY_SLACK_S).min(1.0) as f32;
            let waiting_s = rates.loading_weight * rates.discharge_waiting_s(self.backlog_s);
            work.score += score + waiting_s as f32 + leanings.backlog * lateness * lateness;
            self.backlog_s += rates.rehandle_s + f64::from(self.reaching_s(stack));
            self.yard.crane = self.yard.bay(stack);
            work.lifts.push(Lift::Receive { id: unit.id, to: self.yard.put(stack, *unit) });
        }
        work.score += NO_DIGGING_ROOM * f32::from(!self.yard.has_digging_room());
        Some(work)
    }

    /// The relocations that uncover a box, and the lift that takes it. `None` if one in the way has nowhere to go.
    fn fetch(&mut self, rule: &dyn Rule, stack: StackId, id: u32) -> Option<Work> {
        let mut work = Work { block: 0, lifts: Vec::new(), score: self.reaching_s(stack) };
        loop {
            let from = self.yard.uppermost(stack);
            let unit = self.yard.take(from)?;
            let lifted = self.lifted(&unit, Occasion::Relocation);
            if unit.id == id {
                let relief = rule.leanings(self, lifted).relief;
                work.score -= if relief == 0.0 { 0.0 } else { relief * rule.scores(self, lifted, &[from])[0] };
                work.lifts.push(Lift::Load { id, from: self.yard.next_slot(from) });
                return Some(work);
            }
            // The crane must come back.
            let (was, refuge) = self.refuge(rule, lifted, from, 2.0, |_| true);
            let (to, score) = refuge?;
            work.score += self.yard.block().costs.rehandle_s as f32 + (score - was).max(0.0);
            work.lifts.push(self.set_down(unit, from, to));
        }
    }

    /// The best move of the stack's top box, and what it gains, leaving out the crane's way there.
    fn restack_option(&mut self, rule: &dyn Rule, from: StackId) -> Option<(StackId, f32)> {
        let rates = self.yard.block().costs;
        let unit = rule.would_restack(self, from).then(|| self.yard.take(from))??;
        let lifted = self.lifted(&unit, Occasion::Restack);
        let (was, refuge) = self.refuge(rule, lifted, from, rates.idle_weight as f32, |_| true);
        let cost_s = (rates.idle_weight * rates.rehandle_s) as f32 + rule.leanings(self, lifted).margin;
        self.yard.put(from, unit);
        refuge.filter(|_| !lifted.leaving.is_export).map(|(to, score)| (to, was - score - cost_s))
    }

    /// Moves all the boxes of a pair of bays to pairs that are begun. `None` if one is an export, or has nowhere to go.
    fn vacate(&mut self, rule: &dyn Rule, pair: Bay) -> Option<Vec<Lift>> {
        let mut lifts = Vec::new();
        for stack in self.yard.stacks_in_pair(pair) {
            while !self.yard.boxes(stack).is_empty() {
                let from = self.yard.uppermost(stack);
                let unit = self.yard.take(from)?;
                let lifted = Some(self.lifted(&unit, Occasion::Restack)).filter(|one| !one.leaving.is_export)?;
                let allowed = |bay: Bay| bay.pair() != pair.pair() && !ground::is_fresh(&self.yard, bay);
                let (to, _) = self.refuge(rule, lifted, from, 1.0, allowed).1?;
                lifts.push(self.set_down(unit, from, to));
            }
        }
        ground::is_fresh(&self.yard, pair).then_some(lifts)
    }
}

/// The block that takes boxes off a ship together, and their slots. `units` are those of each block.
pub fn discharge(rule: &dyn Rule, blocks: &[ImportBlock], units: &[Vec<Unit>], due: [f32; 2]) -> Option<Work> {
    let spare_pairs = [false, true].map(|is_long| ground::can_spare_pair(blocks, due, is_long));
    let in_block =
        |block: usize| Some(Work { block, ..blocks[block].clone().receive(rule, &units[block], spare_pairs)? });
    least((0..blocks.len()).filter_map(in_block), |work| work.score)
}

/// The best of these boxes for a truck, each given by its block and its `Unit::id`, with the moves that fetch it.
pub fn pick_up(rule: &dyn Rule, blocks: &[ImportBlock], wanted: &[(usize, u32)]) -> Option<Work> {
    let mut found = Vec::new();
    for (index, block) in blocks.iter().enumerate() {
        for stack in block.yard.stacks() {
            for (tier, unit) in block.yard.boxes(stack).iter().enumerate() {
                if wanted.contains(&(index, unit.id)) {
                    let digging_s = block.yard.above(stack, tier).count() as f64 * block.yard.block().costs.rehandle_s;
                    found.push((block.reaching_s(stack) + digging_s as f32, index, stack, unit.id));
                }
            }
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    let fetch = |(_, block, stack, id): (f32, usize, StackId, u32)| {
        Some(Work { block, ..blocks[block].clone().fetch(rule, stack, id)? })
    };
    least(found.into_iter().filter_map(fetch).take(BOXES_TRIED), |work| work.score)
}

/// Clears the pair of bays that is quickest to clear for boxes of this length, if that fits into `budget_s`.
/// When time runs out, it is the quickest of those tried, and one is always tried.
pub fn clear_pair(
    rule: &dyn Rule,
    block: &mut ImportBlock,
    length: Length,
    budget_s: f64,
    out_of_time: &dyn Fn() -> bool,
) -> Option<Series> {
    let rates = block.yard.block().costs;
    let crane = block.yard.crane;
    let cleared = |pair: Bay| {
        let mut after = block.clone();
        let lifts = after.vacate(rule, pair)?;
        let takes_one = after.yard.stacks_in_pair(pair).any(|stack| after.yard.accepts(Cargo::plain(length), stack));
        let busy_s = rates.busy_s(crane, &lifts);
        (takes_one && busy_s <= budget_s).then_some((busy_s as f32, lifts, after))
    };
    let is_taken =
        |&pair: &Bay| block.yard.block().one_length_per_bay && block.yard.pair_holds(pair, !length.is_long());
    let mut options = Vec::new();
    for pair in ground::pairs(&block.yard).filter(is_taken) {
        options.extend(cleared(pair));
        if out_of_time() {
            break;
        }
    }
    let (_, lifts, after) = least(options.into_iter(), |option| option.0)?;
    *block = after;
    let cost_s = CraneWork::of(crane, &lifts).priced(&rates).total_s;
    Some(Series { lifts, cost_s, saving_s: 0.0, rehandles: 0.0 })
}

/// Relocations that each pay, within `budget_s` of the crane's time.
pub fn restack(
    rule: &dyn Rule,
    mut block: ImportBlock,
    mut budget_s: f64,
    out_of_time: &dyn Fn() -> bool,
) -> Vec<Series> {
    let rates = block.yard.block().costs;
    let gain = |option: Option<(StackId, f32)>| option.map_or(f32::NEG_INFINITY, |(_, gain)| gain);
    let mut gains = Vec::from_iter(block.yard.stacks().map(|from| gain(block.restack_option(rule, from))));
    let mut moves = Vec::new();
    while budget_s >= rates.rehandle_s && !out_of_time() {
        let net =
            |block: &ImportBlock, from: StackId, gain: f32| gain - rates.idle_weight as f32 * block.reaching_s(from);
        let mut sources = Vec::from_iter(block.yard.stacks().filter(|&from| net(&block, from, gains[from]) > 0.0));
        sources.sort_by(|&a, &b| net(&block, b, gains[b]).total_cmp(&net(&block, a, gains[a])));
        if sources.is_empty() {
            break;
        }
        let mut options = Vec::new();
        for from in sources.into_iter().take(MOVES_TRIED) {
            let option = block.restack_option(rule, from);
            let busy_s = |to: StackId| rates.rehandle_s + f64::from(block.reaching_s(from) + block.travel_s(from, to));
            let option = option.filter(|&(to, _)| busy_s(to) <= budget_s);
            gains[from] = gain(option);
            options
                .extend(option.map(|(to, gain)| (from, to, net(&block, from, gain))).filter(|option| option.2 > 0.0));
        }
        let Some((from, to, net_s)) = least(options.into_iter(), |option| -option.2) else { continue };
        let crane = block.yard.crane;
        let Some(unit) = block.yard.take(from) else { break };
        let lift = block.set_down(unit, from, to);
        let busy_s = rates.busy_s(crane, &[lift]);
        if busy_s > budget_s {
            break;
        }
        budget_s -= busy_s;
        let cost_s = CraneWork::of(crane, &[lift]).priced(&rates).total_s;
        let saving_s = f64::from(net_s) + rates.idle_weight * busy_s;
        moves.push(Series { lifts: vec![lift], cost_s, saving_s, rehandles: saving_s / rates.rehandle_s.max(1.0) });
        gains[from] = gain(block.restack_option(rule, from));
        gains[to] = f32::NEG_INFINITY;
    }
    moves
}
