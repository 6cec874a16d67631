//! Seeded generators of gate traffic.

mod batch;
mod flow;
mod parts;
mod scenario;
mod trouble;
mod trucks;

pub use batch::Batches;
use flow::Flow;
pub use scenario::Scenario;
pub use trouble::Trouble;
pub use trucks::Trucks;

use super::Case;
use crate::yard::{Invalid, quoted};
pub use parts::WEIGHT_LIMITS_KG;
use parts::{TIERS, WEEK, any_short_box, block_for, lone_call, normal, rotation, stream, time};

/// A kind of traffic.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    BatchForeign,
    BatchMixed,
    BatchDomestic,
    Trucks,
    Messy,
    Flow,
    Season,
}

impl Family {
    pub const ALL: [Family; 7] = [
        Family::BatchForeign,
        Family::BatchMixed,
        Family::BatchDomestic,
        Family::Trucks,
        Family::Messy,
        Family::Flow,
        Family::Season,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Family::BatchForeign => "batch-foreign",
            Family::BatchMixed => "batch-mixed",
            Family::BatchDomestic => "batch-domestic",
            Family::Trucks => "trucks",
            Family::Messy => "messy",
            Family::Flow => "flow",
            Family::Season => "season",
        }
    }

    /// A sentence for a report.
    pub fn about(self) -> &'static str {
        match self {
            Family::BatchForeign => "40 large customers, each with one batch.",
            Family::BatchMixed => "70 customers of all sizes, each with one batch.",
            Family::BatchDomestic => "120 small customers, each with one batch.",
            Family::Trucks => "Trucks of one or two boxes, early and late for their windows.",
            Family::Messy => "Trucks with no-shows, walk-ins and weights that differ from the booking.",
            Family::Flow => "20 and 40 ft boxes, with no appointments and no history.",
            Family::Season => "Six overlapping calls of two weekly services.",
        }
    }

    /// Equal seeds give equal cases.
    pub fn generate(self, seed: u64) -> Case {
        let case = match self {
            Family::BatchForeign => Batches::FOREIGN.generate(seed),
            Family::BatchMixed => Batches::MIXED.generate(seed),
            Family::BatchDomestic => Batches::DOMESTIC.generate(seed),
            Family::Trucks => Trucks::TIDY.generate(seed),
            Family::Messy => Trucks::MESSY.generate(seed),
            Family::Flow => Flow::SIZES[(seed.wrapping_sub(1) % 3) as usize].generate(seed),
            Family::Season => flow::season(seed),
        };
        Case { family: self.name().into(), ..case }
    }
}

impl std::fmt::Display for Family {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}

impl std::str::FromStr for Family {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        Self::ALL.into_iter().find(|family| family.name() == text).ok_or_else(|| {
            Invalid(format!("{} is not a family; use {}", quoted(text), Self::ALL.map(Self::name).join(", ")))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seed_fixes_the_case_and_another_seed_changes_it() {
        for family in Family::ALL {
            assert!(family.generate(4) == family.generate(4), "{family}");
            assert!(family.generate(4).arrivals != family.generate(7).arrivals, "{family}");
        }
    }

    #[test]
    fn every_generated_case_is_playable_and_in_time_order() {
        for (family, seed) in Family::ALL.into_iter().flat_map(|family| (0..6).map(move |seed| (family, seed))) {
            let case = family.generate(seed);
            assert_eq!(case.check(), Ok(()), "{family} {seed}");
            assert!(case.arrivals.is_sorted_by_key(|arrival| arrival.arrived_at), "{family} {seed}");
        }
    }
}
