//! Shorthand for unit tests.

use super::*;

/// Property tests are seeded, so that a failure repeats.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(2015),
        failure_persistence: None,
        ..Default::default()
    }
}

pub fn unit(length: Length, rank: u16) -> Unit {
    Unit { id: 0, cargo: Cargo::plain(length), priority: Priority { call_order: 1, rank } }
}

pub fn stack_at(yard: &Yard, bay: u16, row: u16) -> StackId {
    yard.stack_at(Spot { bay: Bay(bay), row: Row(row) }).unwrap()
}
