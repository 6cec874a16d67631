//! Seeded generators of gate traffic.

mod batch;
mod exports;
mod flow;
mod imports;
mod parts;
mod scenario;
mod ships;
mod trouble;
mod trucks;

pub use batch::Batches;
use flow::Flow;
pub use imports::Told;
pub use scenario::Scenario;
use ships::YardKind;
pub use ships::{Cut, RAILS, Ships, TYRES, real_rates};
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
    ShipAppointments,
    ShipBatches,
    ShipCrowded,
    ShipFlow,
    ShipTerminal,
    ShipWeeks,
    ShipWide,
    ShipRoomy,
    ShipTight,
    Shift,
    Exports,
    Unannounced,
    Appointed,
    Scheduled,
    Bills,
    BillsNamed,
    Both,
}

impl Family {
    /// The paper's setting, where ships load by port, then the ships that load by stow plan, and then imports.
    pub const ALL: [Family; 24] = [
        Family::BatchForeign,
        Family::BatchMixed,
        Family::BatchDomestic,
        Family::Trucks,
        Family::Messy,
        Family::Flow,
        Family::Season,
        Family::ShipAppointments,
        Family::ShipBatches,
        Family::ShipCrowded,
        Family::ShipFlow,
        Family::ShipTerminal,
        Family::ShipWeeks,
        Family::ShipWide,
        Family::ShipRoomy,
        Family::ShipTight,
        Family::Shift,
        Family::Exports,
        Family::Unannounced,
        Family::Appointed,
        Family::Scheduled,
        Family::Bills,
        Family::BillsNamed,
        Family::Both,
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
            Family::ShipAppointments => "ship-appointments",
            Family::ShipBatches => "ship-batches",
            Family::ShipCrowded => "ship-crowded",
            Family::ShipFlow => "ship-flow",
            Family::ShipTerminal => "ship-terminal",
            Family::ShipWeeks => "ship-weeks",
            Family::ShipWide => "ship-wide",
            Family::ShipRoomy => "ship-roomy",
            Family::ShipTight => "ship-tight",
            Family::Shift => "shift",
            Family::Exports => "exports",
            Family::Unannounced => "import-unannounced",
            Family::Appointed => "import-appointed",
            Family::Scheduled => "import-scheduled",
            Family::Bills => "import-bills",
            Family::BillsNamed => "import-bills-named",
            Family::Both => "both",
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
            Family::ShipAppointments => "One call with booked windows and five past calls. Cranes on tyres, 80% full.",
            Family::ShipBatches => "The paper's customers, each with one batch. Cranes on rails, 85% full.",
            Family::ShipCrowded => "One call with no windows. Cranes on rails, 95% full.",
            Family::ShipFlow => "Single trucks in no order. Cranes on tyres, 75% full.",
            Family::ShipTerminal => {
                "Three overlapping ships over six blocks, with three to five quay cranes. Cranes on rails, 92% full."
            }
            Family::Shift => {
                "A ship loads from four blocks with three quay cranes, while the trucks for the next are at their thickest."
            }
            Family::Exports => {
                "Two weeks of five ships, with a real terminal's sizes and stays. Cranes on tyres, 80% full."
            }
            Family::Unannounced => {
                "Two weeks of imports from large ships. Trucks name their boxes, and come with no warning."
            }
            Family::Appointed => "The same boxes, and three in four get a window some hours ahead.",
            Family::Scheduled => "The same boxes, and nine in ten get a window before their discharge.",
            Family::Bills => {
                "Four weeks of imports from small ships, with releases. A truck takes any box of its bill."
            }
            Family::BillsNamed => "The same bills, but each truck names its box.",
            Family::Both => "The boxes of exports and of import-scheduled in one yard, which is 80% full.",
            Family::ShipWeeks => "Six overlapping calls in one block. Cranes on tyres, 70% full.",
            Family::ShipWide => "One call in a block of 11 rows. Cranes on rails, 80% full.",
            Family::ShipRoomy => {
                "1,000 boxes for five quay cranes, in blocks of 8 bays and 11 rows. Cranes on rails, half full."
            }
            Family::ShipTight => {
                "1,000 boxes for five quay cranes, in blocks of 4 bays and 11 rows. Cranes on rails, 90% full."
            }
        }
    }

    /// Equal seeds give equal cases.
    pub fn generate(self, seed: u64) -> Case {
        let (one, random) = (Ships::ONE.yard, &mut stream(self.name(), seed));

        let case = match self {
            Family::BatchForeign => Batches::FOREIGN.generate(seed),
            Family::BatchMixed => Batches::MIXED.generate(seed),
            Family::BatchDomestic => Batches::DOMESTIC.generate(seed),
            Family::Trucks => Trucks::TIDY.generate(seed),
            Family::Messy => Trucks::MESSY.generate(seed),
            Family::Flow => Flow::SIZES[(seed.wrapping_sub(1) % 3) as usize].generate(seed),
            Family::Season => flow::season(seed),
            Family::ShipAppointments => Ships { past_calls: 5, yard: YardKind { start_s: TYRES, ..one }, ..Ships::ONE }
                .generate(self.name(), seed),
            Family::ShipBatches => YardKind { fill: 0.85, ..one }.take(Batches::MIXED.generate(seed), random),
            Family::ShipCrowded => {
                Ships { yard: YardKind { fill: 0.95, ..one }, ..Ships::ONE }.generate(self.name(), seed)
            }
            Family::ShipFlow => {
                YardKind { start_s: TYRES, fill: 0.75, ..one }.take(Family::Flow.generate(seed), random)
            }
            Family::ShipTerminal => Ships {
                calls: 3,
                interval: 56.0,
                boxes: 600..=1000,
                quay_cranes: 3..=5,
                yard: YardKind { cut: Cut::Blocks(6), fill: 0.92, ..one },
                ..Ships::ONE
            }
            .generate(self.name(), seed),
            Family::ShipWeeks => Ships {
                calls: 6,
                interval: 56.0,
                boxes: 160..=330,
                yard: YardKind { start_s: TYRES, fill: 0.7, ..one },
                ..Ships::ONE
            }
            .generate(self.name(), seed),
            Family::ShipWide => Ships { yard: YardKind { rows: 11, ..one }, ..Ships::ONE }.generate(self.name(), seed),
            Family::Exports => exports::generate(seed, 0),
            Family::Unannounced => imports::added_to(Case::default(), Told::Nothing, seed, 0),
            Family::Appointed => imports::added_to(Case::default(), Told::HoursAhead, seed, 0),
            Family::Scheduled => imports::added_to(Case::default(), Told::BeforeDischarge, seed, 0),
            Family::Bills => imports::added_to(Case::default(), Told::Bills { any_box: true }, seed, 0),
            Family::BillsNamed => imports::added_to(Case::default(), Told::Bills { any_box: false }, seed, 0),
            Family::Both => both_flows(Told::BeforeDischarge, seed, 0),
            Family::Shift => Ships::SHIFT.hurried(self.name(), seed, 2.0),
            Family::ShipRoomy => Ships::large(1040, Cut::Bays(8), 0.5).generate(self.name(), seed),
            Family::ShipTight => Ships::large(1040, Cut::Bays(4), 0.9).generate(self.name(), seed),
        };
        Case { family: self.name().into(), ..case }
    }
}

/// The traffic of `both`, for so many weeks longer.
pub fn both_flows(told: Told, seed: u64, more_weeks: usize) -> Case {
    imports::added_to(exports::generate(seed, more_weeks), told, seed, more_weeks)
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
            let [one, other] =
                [4, 7].map(|seed| family.generate(seed)).map(|case| (case.arrivals, case.imports.events));
            assert!(one != other, "{family}");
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
