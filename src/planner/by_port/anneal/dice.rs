//! Four small random choices from one draw of the generator, which is much cheaper than four draws.

use rand::Rng;

use crate::forecast::Random;

pub struct Dice(u64);

impl Dice {
    #[inline(always)]
    pub fn new(random: &mut Random) -> Self {
        Self(random.next_u64())
    }

    #[inline(always)]
    fn roll(&mut self) -> u16 {
        self.0 = self.0.rotate_right(16);
        self.0 as u16
    }

    #[inline(always)]
    pub fn below(&mut self, limit: usize) -> usize {
        (usize::from(self.roll()) * limit) >> 16
    }

    #[inline(always)]
    pub fn share(&mut self) -> f32 {
        f32::from(self.roll()) / 65_536.0
    }

    /// An index below `limit`, within `reach` of `centre`.
    #[inline(always)]
    pub fn near(&mut self, centre: usize, reach: usize, limit: usize) -> usize {
        let low = centre.saturating_sub(reach);
        low + self.below(limit.min(centre + reach + 1) - low)
    }
}
