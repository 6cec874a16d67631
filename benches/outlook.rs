//! How often the outlook's 80% ranges hold what then happens, on six weeks of exports and imports in one yard.
//!
//! `cargo bench --features bench --bench outlook -- [SEEDS [FIRST_SEED]]`

use std::error::Error;
use std::ops::Range;

use rayon::prelude::*;
use stackplan::bench::*;

const MORE_WEEKS: usize = 4;
/// From when the first ships have left, until a week before the traffic thins out.
const DAYS: Range<i64> = 17..35;
/// The slots matter little to how much comes and goes.
const EFFORT: f64 = 0.02;
const FIGURES: [&str; 3] = ["fill by the day", "trucks by the hour", "a block's work by the shift"];

fn study(told: Told, seeds: Range<u64>) -> Result<(), Stopped> {
    let one = |seed| {
        let budget = Budget { effort: EFFORT, ..Budget::FULL };
        outlook_coverage(&both_flows(told, seed, MORE_WEEKS), &Strategy::Lookahead, DAYS, &budget)
    };
    let cases = seeds.into_par_iter().map(one).collect::<Result<Vec<Coverage>, _>>()?;
    for (figure, name) in FIGURES.iter().enumerate() {
        let counts = [0, 1, 2].map(|side| cases.iter().map(|case| case.0[figure][side]).sum::<u32>());
        let all: u32 = counts.iter().sum();
        let [below, within, above] = counts.map(|count| 100.0 * f64::from(count) / f64::from(all));
        println!("{told:?}, {name}: {within:.0}% of {all} within, {below:.0}% below, {above:.0}% above");
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let (flags, given): (Vec<String>, Vec<String>) = std::env::args().skip(1).partition(|word| word.starts_with("--"));
    // `cargo test --all-targets` runs this too, unoptimised, where it would take hours.
    if !flags.iter().any(|flag| flag == "--bench") {
        return Ok(());
    }
    let count: u64 = given.first().map_or(Ok(4), |count| count.parse())?;
    // The spreads were set on seeds from 1,000 on.
    let first_seed: u64 = given.get(1).map_or(Ok(201), |seed| seed.parse())?;
    for told in [Told::BeforeDischarge, Told::Nothing] {
        study(told, first_seed..first_seed + count)?;
    }
    Ok(())
}
