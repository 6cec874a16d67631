//! Which priorities are to come, as the rule may know it: on average over the futures, and never from its own.

use crate::planner::by_port::futures::{Future, LANES};
use crate::planner::problem::Problem;

/// Boxes for which one view serves. Each new view costs a pass over the stacks.
pub const STRETCH: usize = 16;
/// Among the next few boxes, each stretch counts this much of the one before.
const FADING: f32 = 0.6;
/// Every level counts as at least this many boxes in all, spread evenly, for those that nobody booked.
const UNBOOKED: f32 = 1.0;
/// Views are kept for so many boxes ahead.
pub const FARTHEST: usize = 1024;

pub struct Demand {
    levels: usize,
    /// By stretch, length and level, of 2¹⁵: the share of the next few boxes, and of all, that would not block it.
    shares: Vec<[i16; 2]>,
    /// By stretch and level, of 2¹⁵: one over the number of its boxes still to come.
    rarities: Vec<i16>,
}

impl Demand {
    pub fn new(problem: &Problem, futures: &[Future]) -> Self {
        let levels = problem.priorities.len();
        let stretches = futures.iter().map(Vec::len).max().unwrap_or(0).min(FARTHEST) / STRETCH + 1;
        let mut counts = vec![0.0; stretches * 2 * levels];
        for (position, event) in futures.iter().flat_map(|future| future.iter().skip(problem.at_gate_count).enumerate())
        {
            let long = usize::from(problem.items[event.item].unit.cargo.length.is_long());
            counts[((position / STRETCH).min(stretches - 1) * 2 + long) * levels + event.level] += 1.0 / LANES as f32;
        }
        let (mut shares, mut rarities) = (vec![[0; 2]; counts.len()], vec![0; stretches * levels]);
        let mut sums = vec![[0.0_f32; 2]; 2 * levels];
        for stretch in (0..stretches).rev() {
            for ([near, all], count) in sums.iter_mut().zip(&counts[stretch * 2 * levels..]) {
                (*near, *all) = (FADING * *near + count, *all + count);
            }
            for (sums, shares) in sums.chunks(levels).zip(shares[stretch * 2 * levels..].chunks_mut(levels)) {
                for view in 0..2 {
                    let (total, mut above) = (UNBOOKED + sums.iter().map(|sum| sum[view]).sum::<f32>(), 0.0);
                    for (sum, share) in sums.iter().zip(shares.iter_mut()).rev() {
                        above += sum[view] + UNBOOKED / levels as f32;
                        share[view] = (32_767.0 * above / total) as i16;
                    }
                }
            }
            for (level, rarity) in rarities[stretch * levels..][..levels].iter_mut().enumerate() {
                *rarity = (32_767.0 / (sums[level][1] + sums[levels + level][1]).max(1.0)) as i16;
            }
        }
        Self { levels, shares, rarities }
    }

    fn stretch(&self, step: usize) -> usize {
        (step / STRETCH).min(self.rarities.len() / self.levels - 1)
    }

    /// By length and level.
    #[inline(always)]
    pub fn shares(&self, step: usize) -> &[[i16; 2]] {
        &self.shares[self.stretch(step) * 2 * self.levels..][..2 * self.levels]
    }

    #[inline(always)]
    pub fn rarities(&self, step: usize) -> &[i16] {
        &self.rarities[self.stretch(step) * self.levels..][..self.levels]
    }
}
