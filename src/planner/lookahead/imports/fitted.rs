//! `lookahead` for imports: a box goes where the rehandles, the travel and the room that it will cost come to least.

use super::rule::{ImportBlock, Leanings, Leaving, Lifted, Occasion, Prospect, Rule};
use super::survey::{self, BaySurvey, Moments, Survey, mean, times};
use super::weights::{Knowledge, Weights};
use crate::yard::{Bay, StackId, Yard};

/// In rehandles: for closing an export's stack to its group, and for taking ground in its bay.
const ON_EXPORT: f32 = 1.5;
const BESIDE_EXPORT: f32 = 0.5;
/// In gantry moves: for a block whose crane is wanted at the gate. So many exports to come count as steady traffic.
const SHARED_CRANE: f32 = 1.5;
const STEADY_EXPORTS: f32 = 50.0;
/// So many pick-ups an hour take the crane away between any two discharges.
const BUSY_PICK_UPS: f32 = 6.0;

pub struct Fitted<'a> {
    prospect: Prospect<'a>,
    coming: Moments,
}

fn when(holds: bool, seconds: f32) -> f32 {
    if holds { seconds } else { 0.0 }
}

fn weights(block: &ImportBlock, leaving: &Leaving) -> Weights {
    let knowledge = match leaving.stay.window() {
        _ if leaving.any_of_bill => Knowledge::AnyOfBill,
        Some(_) => Knowledge::Window,
        None => Knowledge::Forecast,
    };
    Weights::new(knowledge, &block.yard.block().costs)
}

/// How short of room a block is. Each is a share, from 0 to 1.
#[derive(Clone, Copy)]
struct Crowding {
    fill: f32,
    /// The boxes to come, against the stacks that are empty.
    pressure: f32,
    /// Of the boxes here and to come, those of the other length.
    other_length: f32,
}

impl Crowding {
    fn of(yard: &Yard, due: [f32; 2], is_long: bool) -> Self {
        let mut boxes = due;
        let mut ground = yard.stacks().len() as f32;
        for stack in yard.stacks() {
            let Some(length) = yard.length(stack) else { continue };
            boxes[usize::from(length.is_long())] += yard.boxes(stack).len() as f32;
            ground -= length.teu() as f32;
        }
        let due_teu = due[0] + 2.0 * due[1];
        Self {
            fill: (boxes[0] + 2.0 * boxes[1] - due_teu) / (yard.stacks().len() * yard.tiers()) as f32,
            pressure: due_teu / (due_teu + 2.0 * ground.max(1.0)),
            other_length: boxes[usize::from(!is_long)] / (boxes[0] + boxes[1] + 1.0),
        }
    }
}

/// One box in one block.
struct Scoring<'a> {
    block: &'a ImportBlock<'a>,
    lifted: Lifted<'a>,
    survey: Survey,
    crowding: Crowding,
    w: Weights,
}

/// What all the stacks of a bay share.
#[derive(Clone, Copy)]
struct BayScore {
    any_stack_s: f32,
    empty_stack_s: f32,
    fill: f32,
}

impl Scoring<'_> {
    fn of_block(&self) -> f32 {
        let Self { block, survey, crowding, w, .. } = self;
        let traffic = (block.exports_due as f32 / STEADY_EXPORTS).min(1.0);
        w.roaming * survey.roaming_s
            + w.idle_crane * survey.idleness
            + w.block_fill * crowding.fill
            + SHARED_CRANE * traffic * block.yard.block().costs.usual_move_s() as f32
    }

    fn of_bay(&self, bay: Bay) -> BayScore {
        let Self { block: ImportBlock { yard, .. }, lifted, survey, crowding, w } = self;
        let rows = f32::from(yard.block().rows);
        let tiers = yard.tiers() as f32;
        let own: &BaySurvey = survey.bay(bay);
        let free = f32::from(yard.free_slots(bay));
        let fill = 1.0 - free / (rows * tiers);
        let empty = yard.stacks_in(bay).filter(|&stack| yard.boxes(stack).is_empty()).count() as f32;
        let mut any_stack_s = w.approach * own.approach_s
            + w.bay_fill * fill
            + w.no_digging_room * (tiers - free).max(0.0) / tiers
            + when(own.of_bill > 0, w.bill_in_bay)
            + when(own.of_bill == 0 && survey.bays.iter().any(|other| other.of_bill > 0), w.bill_elsewhere)
            + when(own.holds_export, BESIDE_EXPORT * yard.block().costs.rehandle_s as f32);
        if lifted.occasion == Occasion::Discharge {
            let has_room = |&stack: &StackId| yard.boxes(stack).len() < yard.tiers();
            let takes_next = |stack: StackId| mean(survey.stacks[stack].all.at_coming);
            let offer = yard.stacks_in(bay).filter(has_room).map(takes_next).sum::<f32>() / rows;
            let elsewhere = survey.bays.iter().map(|other| other.rate_now).sum::<f32>() - own.rate_now;
            any_stack_s += when(bay != yard.crane, w.leaving + w.leaving_for_room * offer)
                + w.pick_ups_now * elsewhere / (elsewhere + BUSY_PICK_UPS);
        }
        let is_fresh = !yard.pair_holds(bay, true) && !yard.pair_holds(bay, false);
        let empty_stack_s = w.ground
            + w.ground_by_fill * crowding.fill
            + w.ground_by_pressure * crowding.pressure
            + w.last_ground_in_bay * fill / empty.max(1.0)
            + when(is_fresh, w.fresh_pair + w.fresh_pair_for_few * crowding.other_length)
            + when(lifted.occasion != Occasion::Discharge, w.ground_for_moved);
        BayScore { any_stack_s, empty_stack_s, fill }
    }

    fn of_stack(&self, stack: StackId, bay: BayScore) -> f32 {
        let Self { block: ImportBlock { yard, .. }, lifted, survey, crowding, w } = self;
        let below = &survey.stacks[stack];
        let tiers = yard.tiers() as f32;
        let height = yard.boxes(stack).len() as f32;
        let room_above = (tiers - height - 1.0) / tiers;
        let rivals = if lifted.leaving.any_of_bill { 0.0 } else { f32::from(below.of_bill) };
        let blocks = 1.0 - mean(below.all.at_own) / (1.0 + rivals);
        let blocks_soon = (1.0 - below.all.at_marks[1]) * survey.own.at_marks[1];
        let takes_next = mean(below.all.at_coming);
        let shut_out = room_above * (takes_next - mean(times(below.all.at_coming, survey.own.at_coming)));
        bay.any_stack_s
            + when(height == 0.0, bay.empty_stack_s)
            + blocks * (w.blocking + w.blocking_in_full_bay * bay.fill + w.blocking_by_height * height / tiers)
            + when(lifted.occasion == Occasion::Discharge, w.blocking_at_discharge * blocks)
            + w.blocking_soon * blocks_soon
            + shut_out * (w.shutting_out + w.shutting_out_by_pressure * crowding.pressure)
            + w.good_slot * takes_next
            + below.prolonging(&survey.own) * (w.prolonging + w.prolonging_by_fill * crowding.fill)
            + w.height * height / tiers
            + when(room_above == 0.0, w.filling)
            + when(below.of_bill > 0, w.on_own_bill)
            + when(below.holds_export, ON_EXPORT * yard.block().costs.rehandle_s as f32)
    }
}

impl<'a> Fitted<'a> {
    pub fn new(prospect: Prospect<'a>) -> Self {
        Self { coming: survey::coming_moments(&prospect), prospect }
    }
}

impl Rule for Fitted<'_> {
    fn scores(&self, block: &ImportBlock, lifted: Lifted, stacks: &[StackId]) -> Vec<f32> {
        let scoring = Scoring {
            block,
            lifted,
            survey: Survey::new(&self.prospect, self.coming, block, lifted.leaving),
            crowding: Crowding::of(&block.yard, self.prospect.due, lifted.cargo.length.is_long()),
            w: weights(block, lifted.leaving),
        };
        let block_s = scoring.of_block();
        let mut scores = Vec::with_capacity(stacks.len());
        for in_bay in stacks.chunk_by(|&a, &b| block.yard.bay(a) == block.yard.bay(b)) {
            let bay = scoring.of_bay(block.yard.bay(in_bay[0]));
            scores.extend(in_bay.iter().map(|&stack| block_s + scoring.of_stack(stack, bay)));
        }
        scores
    }

    fn leanings(&self, block: &ImportBlock, lifted: Lifted) -> Leanings {
        let w = weights(block, lifted.leaving);
        let travel = match lifted.occasion {
            Occasion::Discharge => w.discharge_travel,
            Occasion::Relocation => w.relocation_travel,
            Occasion::Restack => w.restack_travel,
        };
        Leanings { travel, backlog: w.backlog, margin: w.restack_margin, relief: w.relief }
    }

    fn would_restack(&self, block: &ImportBlock, stack: StackId) -> bool {
        block.yard.boxes(stack).iter().any(|unit| !block.leaving[unit.id as usize].is_export)
    }
}
