//! What each part of `lookahead` contributes: crane seconds without it, over those with it, on the same cases.
//!
//! `cargo bench --features bench --bench ablation -- [SEEDS [EFFORT [FAMILY...]]]`

use std::error::Error;

use rayon::prelude::*;
use stackplan::bench::*;

/// The constants were tuned on seeds below this one, and from 1,000 on.
const FIRST_SEED: u64 = 101;
const BY_STOW_PLAN: [(&str, Part); 4] = [
    ("any fitting", Part::Tuning),
    ("fitting on arrival", Part::Refitting),
    ("practice as a candidate", Part::Practice),
    ("no-shows, walk-ins and drift", Part::Conduct),
];
const BY_PORT: [(&str, Part); 6] = [
    ("annealing", Part::Annealing),
    ("the outline", Part::Outline),
    ("the rule", Part::Rule),
    ("rollouts", Part::Rollouts),
    ("tuning", Part::Tuning),
    ("no-shows, walk-ins and drift", Part::Conduct),
];

fn scores(cases: &[Case], planner: &dyn Planner, budget: &Budget) -> Result<Vec<f64>, Stopped> {
    cases.par_iter().map(|case| Ok(play(case, planner, Objective::Crane, budget)?.cost.total_s)).collect()
}

fn study(family: Family, seeds: u64, budget: &Budget) -> Result<(), Stopped> {
    let cases: Vec<Case> = (FIRST_SEED..FIRST_SEED + seeds).map(|seed| family.generate(seed)).collect();
    let whole = scores(&cases, &Strategy::Lookahead, budget)?;
    Estimate::of(&whole).inspect(|seconds| println!("{family}: {seconds} s"));
    let report = |name: &str, scores: Vec<f64>| {
        let pairs: Vec<(f64, f64)> = scores.into_iter().zip(whole.iter().copied()).collect();
        Estimate::ratio(&pairs).inspect(|ratio| println!("  {name:<38}{ratio:.2}"));
    };
    for &(name, part) in if cases[0].calls[0].stow_plan.is_some() { &BY_STOW_PLAN[..] } else { &BY_PORT } {
        report(&format!("without {name}"), scores(&cases, &Lookahead { without: Some(part) }, budget)?);
    }
    if cases.iter().any(|case| !case.history.is_empty()) {
        let strangers: Vec<Case> = cases.iter().map(|case| Case { history: Vec::new(), ..case.clone() }).collect();
        report("without history", scores(&strangers, &Strategy::Lookahead, budget)?);
    }
    report("practice", scores(&cases, &Strategy::Practice, budget)?);
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let (flags, given): (Vec<String>, Vec<String>) = std::env::args().skip(1).partition(|word| word.starts_with("--"));
    // `cargo test --all-targets` runs this too, unoptimised, where it would take hours.
    if !flags.iter().any(|flag| flag == "--bench") {
        return Ok(());
    }
    let seeds = given.first().map_or(Ok(6), |seeds| seeds.parse())?;
    let budget = Budget { effort: given.get(1).map_or(Ok(1.0), |effort| effort.parse())?, ..Budget::FULL };
    let named = given.iter().skip(2).map(|name| name.parse()).collect::<Result<Vec<Family>, _>>()?;
    for family in if named.is_empty() { Family::ALL.to_vec() } else { named } {
        study(family, seeds, &budget)?;
    }
    Ok(())
}
