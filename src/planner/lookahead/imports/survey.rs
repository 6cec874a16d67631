//! A block as one box would meet it: what is still there when that box leaves, and where the crane is working then.
//!
//! Every chance is worked out at a few moments at once, which the processor does in one step.

use std::array::from_fn;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::rule::{ImportBlock, Leaving, Prospect};
use crate::forecast::{Signs, Stay};
use crate::yard::Bay;

const MOMENTS: usize = 8;
pub type Moments = [f32; MOMENTS];

/// The middles of equally likely parts of a stay.
const SHARES: Moments = [0.0625, 0.1875, 0.3125, 0.4375, 0.5625, 0.6875, 0.8125, 0.9375];
/// Hours ahead, each with the share of a hundred hours that it stands for.
const MARKS: Moments = [3.0, 14.0, 28.0, 48.0, 72.0, 108.0, 160.0, 240.0];
const MARK_SPANS: Moments = [0.08, 0.13, 0.17, 0.22, 0.3, 0.44, 0.66, 1.0];
/// Pick-ups within so many hours of each other may follow each other at the crane.
const TOGETHER: f32 = 1.0;
/// Pick-ups an hour in a block that no forecast knows of yet.
const UNFORESEEN: f32 = 0.3;
/// With no list, the next box is taken to come off a ship that leaves in so many hours.
const NEXT_SHIP: f64 = 24.0;

pub fn mean(values: Moments) -> f32 {
    values.iter().sum::<f32>() / MOMENTS as f32
}

pub fn times(one: Moments, other: Moments) -> Moments {
    from_fn(|moment| one[moment] * other[moment])
}

fn plus(one: Moments, other: Moments) -> Moments {
    from_fn(|moment| one[moment] + other[moment])
}

/// The hours from now at which the boxes still to be discharged will leave.
pub fn coming_moments(&Prospect { dwell, now, coming, .. }: &Prospect) -> Moments {
    if coming.is_empty() {
        return dwell.quantiles(dwell.stay(&Signs { discharged: now + NEXT_SHIP, ..Signs::default() }), now, SHARES);
    }
    let one = |(stay, &share): (&Stay, &f32)| dwell.quantiles(*stay, now, [share])[0];
    let mut all =
        Vec::from_iter(coming.iter().cycle().zip(SHARES.iter().cycle()).take(coming.len().max(MOMENTS)).map(one));
    all.sort_by(f32::total_cmp);
    SHARES.map(|share| all[(share * all.len() as f32) as usize])
}

/// The chances that a box, or every box of a stack, is still there.
#[derive(Clone, Copy)]
pub struct Staying {
    /// When the box in hand leaves, when those to come do, and at the `MARKS`.
    pub at_own: Moments,
    pub at_coming: Moments,
    pub at_marks: Moments,
}

#[derive(Clone, Copy)]
pub struct StackSurvey {
    /// Boxes of the own bill do not count towards `at_own`.
    pub all: Staying,
    /// That every box has left, at the `MARKS`.
    is_bare: Moments,
    pub of_bill: u8,
    pub holds_export: bool,
}

impl StackSurvey {
    /// In hundreds of hours: how much longer its ground is taken with this box on it.
    pub fn prolonging(&self, own: &Staying) -> f32 {
        times(times(self.is_bare, own.at_marks), MARK_SPANS).iter().sum()
    }
}

#[derive(Clone, Copy, Default)]
pub struct BaySurvey {
    pub of_bill: u16,
    pub holds_export: bool,
    /// Its pick-ups an hour: when the box in hand leaves, and now.
    rate: Moments,
    pub rate_now: f32,
    /// The seconds to here from where the crane will be when the box in hand leaves.
    pub approach_s: f32,
}

pub struct Survey {
    /// Of the box in hand.
    pub own: Staying,
    pub stacks: Vec<StackSurvey>,
    /// From the first.
    pub bays: Vec<BaySurvey>,
    /// When the box in hand leaves: the mean travel between the block's other pick-ups, and the chance of there being none.
    pub roaming_s: f32,
    pub idleness: f32,
}

impl Survey {
    pub fn new(prospect: &Prospect, coming: Moments, block: &ImportBlock, own: &Leaving) -> Self {
        let &Prospect { dwell, now, .. } = prospect;
        let yard = &block.yard;
        let leaves = dwell.quantiles(own.stay, now, SHARES);
        let reach: Moments =
            from_fn(|at| TOGETHER.max((leaves[(at + 1).min(MOMENTS - 1)] - leaves[at.saturating_sub(1)]) / 4.0));
        let moments = [leaves, coming, MARKS, plus(leaves, reach.map(|hours| -hours)), plus(leaves, reach)];
        let work_out = |stay: Stay| {
            let [at_own, at_coming, at_marks, before, after] = moments.map(|ahead| dwell.staying(stay, now, ahead));
            (Staying { at_own, at_coming, at_marks }, from_fn(|at| (before[at] - after[at]) / (2.0 * reach[at])))
        };
        let sure = [1.0; MOMENTS];
        let all = Staying { at_own: sure, at_coming: sure, at_marks: sure };
        let mut stacks = vec![StackSurvey { all, is_bare: sure, of_bill: 0, holds_export: false }; yard.stacks().len()];
        let mut bays = vec![BaySurvey::default(); yard.block().bays.into()];
        let mut known = FxHashMap::with_capacity_and_hasher(yard.stacks().len() / 2, FxBuildHasher);
        for (id, stack) in stacks.iter_mut().enumerate() {
            let bay = &mut bays[usize::from(yard.bay(id).0 - 1)];
            let boxes = yard.boxes(id);
            for (tier, unit) in boxes.iter().enumerate() {
                let other = &block.leaving[unit.id as usize];
                let &mut (staying, rate) = known.entry(other.stay).or_insert_with(|| work_out(other.stay));
                stack.holds_export |= other.is_export;
                bay.holds_export |= other.is_export;
                bay.rate = plus(bay.rate, rate);
                bay.rate_now += (1.0 - staying.at_marks[0]) / MARKS[0];
                let is_own = own.shares_bill(other) && (own.any_of_bill || goes_with(own, other));
                stack.of_bill += u8::from(is_own);
                bay.of_bill += u16::from(is_own);
                // A bill's boxes leave together, so each bill counts once.
                let is_counted = |below: &Leaving| below.shares_bill(other) && below.stay == other.stay;
                if boxes[..tier].iter().any(|below| is_counted(&block.leaving[below.id as usize])) {
                    continue;
                }
                if !is_own {
                    stack.all.at_own = times(stack.all.at_own, staying.at_own);
                }
                stack.all.at_coming = times(stack.all.at_coming, staying.at_coming);
                stack.all.at_marks = times(stack.all.at_marks, staying.at_marks);
                stack.is_bare = times(stack.is_bare, staying.at_marks.map(|staying| 1.0 - staying));
            }
        }
        let mut survey = Self { own: work_out(own.stay).0, stacks, bays, roaming_s: 0.0, idleness: 0.0 };
        survey.follow_crane(block);
        survey
    }

    /// The crane is taken to be in each bay as often as trucks come for its boxes.
    fn follow_crane(&mut self, block: &ImportBlock) {
        let rates = block.yard.block().costs;
        let total = self.bays.iter().fold([0.0; MOMENTS], |sum, bay| plus(sum, bay.rate));
        let scale = total.map(|total| 1.0 / (total + UNFORESEEN));
        let from_first = |sum, (bay, bays): (&BaySurvey, u16)| plus(sum, bay.rate.map(|rate| rate * f32::from(bays)));
        let mut distances = self.bays.iter().zip(0..).fold([0.0; MOMENTS], from_first);
        let mut behind = [0.0; MOMENTS];
        for bay in &mut self.bays {
            let seconds =
                |at: usize| rates.start_s as f32 * (total[at] - bay.rate[at]) + rates.bay_s as f32 * distances[at];
            let approach_s = times(from_fn(seconds), scale);
            bay.approach_s = mean(approach_s);
            self.roaming_s += mean(times(approach_s, times(bay.rate, scale)));
            behind = plus(behind, bay.rate);
            distances = from_fn(|at| distances[at] + 2.0 * behind[at] - total[at]);
        }
        self.idleness = UNFORESEEN * mean(scale);
    }

    pub fn bay(&self, bay: Bay) -> &BaySurvey {
        &self.bays[usize::from(bay.0 - 1)]
    }
}

/// Whether nothing tells which of two boxes of one bill leaves first.
fn goes_with(one: &Leaving, other: &Leaving) -> bool {
    one.stay.window().is_none() && other.stay.window().is_none()
}
