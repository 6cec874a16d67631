//! How many ships and trucks a crowded block refuses on default settings: one block of 6 rows and 5 tiers, with one
//! length in each pair of bays and five overlapping calls.
//!
//! `cargo bench --features bench --bench crowding -- [CASES [EFFORT [FIRST_SEED [FILL...]]]]`

use std::error::Error;
use std::ops::RangeInclusive;

use rayon::prelude::*;
use stackplan::bench::*;

const CALLS: usize = 5;
/// Boxes in a call: for blocks of about 28 bays, and of about 14.
const SIZES: [RangeInclusive<u32>; 2] = [160..=330, 70..=150];
/// How far a case's fullest moment may be from the fill that it stands for. Blocks come in whole pairs of bays.
const TOLERANCE: f64 = 0.015;

/// The first cases from this seed on whose traffic fills a block so far at its peak.
fn cases(boxes: RangeInclusive<u32>, fill: f64, first_seed: u64) -> impl Iterator<Item = Case> {
    let mut ships = Ships { calls: CALLS, interval: 56.0, boxes, ..Ships::ONE };
    ships.yard.start_s = 40.0;
    (first_seed..).filter_map(move |seed| {
        let mut case = ships.generate("crowding", seed);
        let peak = f64::from(case.peak_teu());
        let block = &mut case.blocks[0];
        let pair = f64::from(2 * block.rows * block.tiers);
        let pairs = (peak / fill / pair).round();
        block.bays = 2 * pairs as u16;
        ((peak / (pairs * pair) - fill).abs() <= TOLERANCE).then_some(case)
    })
}

fn study(fill: f64, cases: &[Case], budget: &Budget) -> Result<(), Stopped> {
    let rules = Rules { turns_trucks_away: true, ..Rules::default() };
    let played = cases.par_iter().map(|case| play(case, &Strategy::Lookahead, rules, budget));
    let outcomes = played.collect::<Result<Vec<_>, _>>()?;
    let trucks: usize = cases.iter().map(|case| case.arrivals.len()).sum();
    let stuck: u32 = outcomes.iter().map(|outcome| outcome.stuck).sum();
    let turned_away: u32 = outcomes.iter().map(|outcome| outcome.turned_away).sum();
    let boxes: usize = outcomes.iter().map(|outcome| outcome.slots.len()).sum();
    let seconds: f64 = outcomes.iter().map(|outcome| outcome.cost.total_s).sum();
    println!(
        "{} bays, {:.0}% full: {stuck} of {} ships refused, {turned_away} of {trucks} trucks ({:.2}%), {:.1} s a box",
        cases.iter().map(|case| usize::from(case.blocks[0].bays)).sum::<usize>() / cases.len(),
        100.0 * fill,
        CALLS * cases.len(),
        100.0 * f64::from(turned_away) / trucks as f64,
        seconds / boxes as f64,
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let (flags, given): (Vec<String>, Vec<String>) = std::env::args().skip(1).partition(|word| word.starts_with("--"));
    // `cargo test --all-targets` runs this too, unoptimised, where it would take hours.
    if !flags.iter().any(|flag| flag == "--bench") {
        return Ok(());
    }
    let count = given.first().map_or(Ok(8), |count| count.parse())?;
    let budget = Budget { effort: given.get(1).map_or(Ok(1.0), |effort| effort.parse())?, ..Budget::FULL };
    // The constants were tuned on seeds from 1,000 on.
    let first_seed = given.get(2).map_or(Ok(101), |seed| seed.parse())?;
    let fills = given.iter().skip(3).map(|fill| fill.parse()).collect::<Result<Vec<f64>, _>>()?;
    for fill in if fills.is_empty() { vec![0.85, 0.9] } else { fills } {
        for boxes in SIZES {
            study(fill, &Vec::from_iter(cases(boxes, fill, first_seed).take(count)), &budget)?;
        }
    }
    Ok(())
}
