//! The rule that plays futures out, and the weights that shape it.
//!
//! A stack is worth more the more room it has, and the more of the coming boxes it can take without blocking: its
//! openness. A box goes where its seconds now, plus the worth that it uses up, plus a few pulls, come to least.

use crate::yard::{Block, Rates};

/// Scores are 16-bit integers. This many stand for the mean of a rehandle and sixty bays, which by default are equal.
const SCALE: f32 = 2048.0;
/// The most that a term may add for each bay, so that the longest block does not overflow a score.
const STEEPEST: f32 = (i16::MAX / Block::MOST_BAYS as i16) as f32;
/// A score counts a rehandle this many times, so that no guess at future costs outweighs a certain one.
const AVERSION: f32 = 2.0;
/// A weight stays within this many steps of its default.
const REACH: f32 = 6.0;

/// A weight's default, and the size of a step. A step in any weight makes about the same difference.
type Scale = (f32, f32);

/// Logarithms: of an empty stack's worth in rehandles, and of the power by which worth grows with room.
const WORTH: Scale = (-1.8, 0.3);
const ROOM_EXPONENT: Scale = (-0.6, 0.25);
/// In shares of that worth: for being empty, and for room alone, by its square.
const EMPTY: Scale = (0.0, 0.03);
const CURVE: Scale = (0.0, 0.06);
/// Shares.
const CONCAVITY: Scale = (0.0, 0.25);
const NEARNESS: Scale = (0.4, 0.2);
/// In bays of travel. `Rule` says what each is for. The defaults suit overlapping calls, where a poor start costs most.
const DRIFT: Scale = (0.05, 0.2);
const SPREAD: Scale = (0.5, 0.6);
const GATHERING: Scale = (0.1, 0.2);
const MIXING: Scale = (8.0, 1.5);
const SCARCITY: Scale = (28.0, 3.0);
const SPLITTING: Scale = (2.0, 2.0);
const LEAVING: Scale = (0.0, 0.7);
const STRAYING: Scale = (-0.2, 0.3);
const REPLANNING: Scale = (-2.0, 2.0);

pub const WEIGHTS: usize = 15;
const SCALES: [Scale; WEIGHTS] = [
    WORTH,
    ROOM_EXPONENT,
    EMPTY,
    CURVE,
    CONCAVITY,
    NEARNESS,
    DRIFT,
    SPREAD,
    SPLITTING,
    LEAVING,
    STRAYING,
    REPLANNING,
    GATHERING,
    MIXING,
    SCARCITY,
];

/// How far each of the rule's weights is from its default, in steps.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Weights(pub [f32; WEIGHTS]);

impl Weights {
    /// Any numbers will do.
    pub fn new(steps: [f32; WEIGHTS]) -> Self {
        Self(steps.map(|steps| if steps.is_finite() { steps.clamp(-REACH, REACH) } else { 0.0 }))
    }
}

/// A rule in the units of a score.
#[derive(Debug, Clone)]
pub struct Rule {
    /// The seconds that one unit stands for.
    pub unit_s: f32,
    pub rehandle: i16,
    pub bay: i16,
    /// What a rehandle counts for in a score.
    pub blocking: i16,
    /// By room: twice the worth of being open to every box, and the worth of the room alone.
    pub slopes: [i16; Block::MOST_TIERS as usize + 1],
    pub room_worth: [i16; Block::MOST_TIERS as usize + 1],
    /// Of 2¹⁵: how far openness bows above the plain share of boxes, and how much the next few boxes count in it.
    concavity: i16,
    nearness: i16,
    /// For leaving the crane's bay at all.
    pub leaving: i16,
    /// For each bay along the block, so that it fills from one end.
    pub drift: f32,
    /// For each bay by which a box widens its priority's sweep at loading: if it is the last, and if many will follow.
    pub spread: i16,
    pub gathering: i16,
    /// For standing on the boxes of a later call.
    pub mixing: i16,
    /// For beginning a stack when hardly any is left empty.
    pub scarcity: f32,
    /// For a 20 ft box on an empty plot.
    pub splitting: i16,
    /// For each bay from the planned one, and for any stack but the planned one.
    pub straying: i16,
    pub replanning: i16,
}

impl Rule {
    pub fn new(weights: Weights, costs: &Rates, tiers: usize) -> Self {
        let unit_s = (costs.rehandle_s.midpoint(60.0 * costs.bay_s) as f32).max(1e-3) / SCALE;
        let (rehandle, bay) = (costs.rehandle_s as f32 / unit_s, costs.bay_s as f32 / unit_s);
        let [
            worth,
            room_exponent,
            empty,
            curve,
            concavity,
            nearness,
            drift,
            spread,
            splitting,
            leaving,
            straying,
            replanning,
            gathering,
            mixing,
            scarcity,
        ] = std::array::from_fn(|index| SCALES[index].0 + SCALES[index].1 * weights.0[index]);
        let worth = (SCALE * worth.exp()).min(4.0 * SCALE);
        let by_room = |value: &dyn Fn(f32) -> f32| {
            std::array::from_fn(
                |room| if (1..=tiers).contains(&room) { value(room as f32 / tiers as f32) as i16 } else { 0 },
            )
        };
        let per_bay = |bays: f32| (bay * bays).clamp(0.0, STEEPEST) as i16;
        Self {
            unit_s,
            rehandle: rehandle as i16,
            blocking: (AVERSION * rehandle) as i16,
            bay: per_bay(1.0),
            slopes: by_room(&|room| 2.0 * worth * room.powf(room_exponent.exp())),
            room_worth: by_room(&|room| worth * (empty * room.floor() + curve * room * room)),
            concavity: (32_767.0 * concavity) as i16,
            nearness: (32_767.0 * nearness.max(0.0)) as i16,
            leaving: (bay * leaving) as i16,
            drift: (bay * drift).clamp(-STEEPEST / 2.0, STEEPEST / 2.0),
            spread: if costs.loading_travel { per_bay(spread) } else { 0 },
            gathering: if costs.loading_travel { per_bay(gathering) } else { 0 },
            mixing: (bay * mixing) as i16,
            scarcity: bay * scarcity,
            splitting: (bay * splitting) as i16,
            straying: per_bay(straying),
            replanning: (bay * replanning.max(0.0)) as i16,
        }
    }

    /// Openness, of 2¹⁵, from the shares of the next few boxes and of all.
    #[inline(always)]
    pub fn openness(&self, [near, all]: [i16; 2]) -> i16 {
        let share = (all + 2 * high(near - all, self.nearness)).max(0);
        share.saturating_add(high(high(share, i16::MAX - share) * 4, self.concavity))
    }
}

/// The high half of the product, which is one vector instruction.
#[inline(always)]
pub fn high(one: i16, other: i16) -> i16 {
    ((i32::from(one) * i32::from(other)) >> 16) as i16
}
