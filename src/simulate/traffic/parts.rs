//! What the generators share.

use chrono::TimeDelta;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::super::{Facts, Visit};
use crate::forecast::{Hours, Random};
use crate::yard::{Block, Cargo, Length, Rotation, Time, Weight};

/// A loop from East Asia to North Europe.
pub const PORTS: [&str; 12] =
    ["KRPUS", "SGSIN", "LKCMB", "AEJEA", "EGPSD", "GRPIR", "ESALG", "BEANR", "NLRTM", "DEHAM", "PLGDN", "SEGOT"];

/// Six classes, four tonnes apart.
pub const WEIGHT_LIMITS_KG: [u32; 5] = [8_000, 12_000, 16_000, 20_000, 24_000];

/// The usual span and height of a rubber-tyred gantry.
pub const ROWS: u16 = 6;

pub const TIERS: u16 = 5;

/// Monday 2 March 2026, in seconds since 1970. Generated times count from here.
pub const START_S: i64 = 1_772_409_600;

pub const WEEK: Hours = 7.0 * 24.0;

/// A stream for each generator, so that families with one seed have nothing in common.
pub fn stream(generator: &str, seed: u64) -> Random {
    Random::seed_from_u64(generator.bytes().fold(seed, |mixed, byte| mixed.rotate_left(7) ^ u64::from(byte)))
}

pub fn time(since_start: Hours) -> Time {
    Time::UNIX_EPOCH + TimeDelta::seconds(START_S + (since_start * 3600.0) as i64)
}

pub fn normal(random: &mut Random, mean: f64, deviation: f64) -> f64 {
    mean + deviation * random.sample::<f64, _>(rand_distr::StandardNormal)
}

pub fn rotation(ports: usize) -> Rotation {
    let ports = PORTS.iter().take(ports.max(1)).filter_map(|code| code.parse().ok()).collect();
    Rotation { ports, weight_class_limits_kg: WEIGHT_LIMITS_KG.to_vec() }
}

/// A 20 ft box of 4 to 28 t, for any port.
pub fn any_short_box(rotation: &Rotation, random: &mut Random) -> Facts {
    let port = rotation.ports.choose(random).expect("a rotation has a port").clone();
    let weight = Weight::nearest(f64::from(random.random_range(40..=280) * 100));
    Facts { port, cargo: Cargo::plain(Length::Twenty), weight }
}

/// The call of a case that has only one, open well before and after its traffic. It has no bookings yet.
pub fn lone_call() -> Visit {
    Visit::new("V".into(), String::new(), [time(-WEEK), time(2.0 * WEEK)], rotation(10))
}

/// The shortest block with this many 20 ft slots.
pub fn block_for(slots: u32) -> Block {
    let bays = slots.div_ceil((ROWS * TIERS).into()).clamp(1, Block::MOST_BAYS.into());
    Block::plain(bays as u16, ROWS, TIERS)
}
