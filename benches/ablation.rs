//! What each part of `lookahead` contributes, and what more knowledge would be worth to it.
//!
//! `cargo bench --features bench --bench ablation -- SEEDS EFFORT FAMILIES TRIALS`, the last two with commas.
//! Each figure is crane seconds in the trial, over those of `lookahead` as it is, on the same cases.

use std::error::Error;
use std::sync::Mutex;

use rayon::prelude::*;
use stackplan::bench::*;

/// The constants were tuned on seeds below this one, and from 1,000 on.
const FIRST_SEED: u64 = 101;
const TRIALS: &str = "no-annealing, no-outline, no-rule, no-rollouts, no-tuning, no-conduct, no-history, no-news, \
                      practice, plan-HOURS, true-trucks or true-plan";
/// Of each case, where the planner is told the truth.
const FUTURES: u64 = 4;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Notes what a search would cost with this foresight, when the call is registered.
struct Seer {
    foresight: Foresight,
    seconds: Mutex<Option<f64>>,
}

impl Planner for Seer {
    fn propose(&self, problem: &Problem, old: Option<&Plan>, budget: &Budget) -> Proposal {
        Strategy::BestFit.propose(problem, old, budget)
    }

    fn plan_among(&self, inputs: &[BlockInput], budget: &Budget) -> Vec<Plan> {
        *self.seconds.lock().unwrap() = worth_of_foresight(inputs, self.foresight, FUTURES);
        Strategy::BestFit.plan_among(inputs, budget)
    }
}

fn foreseen(cases: &[Case], foresight: Foresight) -> Result<Vec<f64>> {
    let one = |case: &Case| {
        let seer = Seer { foresight, seconds: Mutex::default() };
        play(&Case { arrivals: Vec::new(), ..case.clone() }, &seer, Objective::Crane, &Budget::FULL)?;
        Ok(seer.seconds.into_inner()?.ok_or("the case is too large")?)
    };
    cases.iter().map(one).collect()
}

fn scores(
    cases: &[Case],
    change: impl Fn(&mut Case) + Sync,
    planner: &dyn Planner,
    budget: &Budget,
) -> Result<Vec<f64>> {
    let one = |case: &Case| {
        let mut case = case.clone();
        change(&mut case);
        play(&case, planner, Objective::Crane, budget).map(|outcome| outcome.cost.total_s)
    };
    Ok(cases.par_iter().map(one).collect::<std::result::Result<_, _>>()?)
}

fn trial(name: &str, cases: &[Case], budget: &Budget) -> Result<Vec<f64>> {
    let without = |part| scores(cases, |_| {}, &Lookahead { without: Some(part) }, budget);
    match name {
        "no-annealing" => without(Part::Annealing),
        "no-outline" => without(Part::Outline),
        "no-rule" => without(Part::Rule),
        "no-rollouts" => without(Part::Rollouts),
        "no-tuning" => without(Part::Tuning),
        "no-conduct" => without(Part::Conduct),
        "no-history" => {
            let forget = |case: &mut Case| {
                case.history.clear();
                case.imports.past_visits.clear();
            };
            scores(cases, forget, &Strategy::Lookahead, budget)
        }
        "no-news" => {
            let is_news = |what: &Happening| matches!(what, Happening::Release { .. } | Happening::Appointment { .. });
            scores(
                cases,
                |case| case.imports.events.retain(|event| !is_news(&event.what)),
                &Strategy::Lookahead,
                budget,
            )
        }
        "practice" => scores(cases, |_| {}, &Strategy::Practice, budget),
        "true-trucks" => foreseen(cases, Foresight::Trucks),
        "true-plan" => foreseen(cases, Foresight::TrucksAndStowPlan),
        _ => {
            let hours = name.strip_prefix("plan-").ok_or(format!("{name} is not a trial; use {TRIALS}"))?.parse()?;
            scores(cases, |case| case.plan_ahead_h = hours, &Strategy::Lookahead, budget)
        }
    }
}

fn main() -> Result<()> {
    let (flags, given): (Vec<String>, Vec<String>) = std::env::args().skip(1).partition(|word| word.starts_with("--"));
    // `cargo test --all-targets` runs this too, unoptimised, where it would take hours.
    if !flags.iter().any(|flag| flag == "--bench") {
        return Ok(());
    }
    let [seeds, effort, families, trials] = &given[..] else {
        return Err(format!("give the number of seeds, the effort, the families, and some of {TRIALS}").into());
    };
    let budget = Budget { effort: effort.parse()?, ..Budget::FULL };
    for family in families.split(',') {
        let family: Family = family.parse()?;
        let cases = Vec::from_iter((FIRST_SEED..).take(seeds.parse()?).map(|seed| family.generate(seed)));
        let mut played = None;
        for name in trials.split(',') {
            let whole = match &mut played {
                _ if name.starts_with("true-") => &foreseen(&cases, Foresight::None)?,
                Some(whole) => whole,
                None => played.insert(scores(&cases, |_| {}, &Strategy::Lookahead, &budget)?),
            };
            let pairs = Vec::from_iter(trial(name, &cases, &budget)?.into_iter().zip(whole.iter().copied()));
            Estimate::ratio(&pairs).inspect(|ratio| println!("{family:<20}{name:<14}{ratio:.3}"));
        }
    }
    Ok(())
}
