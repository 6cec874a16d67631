//! Seeded generators of gate traffic.

mod batch;
mod flow;
mod scenario;
mod trouble;
mod trucks;

use chrono::TimeDelta;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

pub use batch::Batches;
use flow::Flow;
pub use scenario::Scenario;
pub use trouble::Trouble;
pub use trucks::Trucks;

use super::{Case, Facts, Visit};
use crate::forecast::{Hours, Random};
use crate::yard::{Block, Cargo, Invalid, Length, Rotation, Time, Weight, quoted};

/// A loop from East Asia to North Europe.
const PORTS: [&str; 10] = ["KRPUS", "SGSIN", "LKCMB", "AEJEA", "EGPSD", "GRPIR", "ESALG", "BEANR", "NLRTM", "DEHAM"];
/// Six classes, four tonnes apart.
pub(super) const WEIGHT_LIMITS_KG: [u32; 5] = [8_000, 12_000, 16_000, 20_000, 24_000];
/// The usual span and height of a rubber-tyred gantry.
const ROWS: u16 = 6;
const TIERS: u16 = 5;
/// Monday 2 March 2026, in seconds since 1970. Generated times count from here.
const START_S: i64 = 1_772_409_600;
const WEEK: Hours = 7.0 * 24.0;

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

/// A stream for each generator, so that families with one seed have nothing in common.
fn stream(generator: &str, seed: u64) -> Random {
    Random::seed_from_u64(generator.bytes().fold(seed, |mixed, byte| mixed.rotate_left(7) ^ u64::from(byte)))
}

fn time(since_start: Hours) -> Time {
    Time::UNIX_EPOCH + TimeDelta::seconds(START_S + (since_start * 3600.0) as i64)
}

fn normal(random: &mut Random, mean: f64, deviation: f64) -> f64 {
    mean + deviation * random.sample::<f64, _>(rand_distr::StandardNormal)
}

fn rotation(ports: usize) -> Rotation {
    let ports = PORTS.iter().take(ports.max(1)).filter_map(|code| code.parse().ok()).collect();
    Rotation { ports, weight_class_limits_kg: WEIGHT_LIMITS_KG.to_vec() }
}

/// A 20 ft box of 4 to 28 t, for any port.
fn any_short_box(rotation: &Rotation, random: &mut Random) -> Facts {
    let port = rotation.ports.choose(random).expect("a rotation has a port").clone();
    let weight = Weight::nearest(f64::from(random.random_range(40..=280) * 100));
    Facts { port, cargo: Cargo::plain(Length::Twenty), weight }
}

/// The call of a case that has only one, open well before and after its traffic. It has no bookings yet.
fn lone_call() -> Visit {
    let (opens_at, departs_at) = (time(-WEEK), time(2.0 * WEEK));
    let rotation = rotation(PORTS.len());
    Visit { id: "V".into(), service: String::new(), opens_at, departs_at, rotation, bookings: Vec::new() }
}

/// The shortest block with this many 20 ft slots.
fn block_for(slots: u32) -> Block {
    let bays = slots.div_ceil((ROWS * TIERS).into()).clamp(1, Block::MOST_BAYS.into());
    Block::plain(bays as u16, ROWS, TIERS)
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
