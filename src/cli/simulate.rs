//! `stackplan simulate`: strategies side by side on generated traffic, recorded cases or a gate log.

mod args;
mod generated;
mod preset;
mod progress;
mod recorded;

use std::error::Error;
use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;

use crate::planner::Strategy;
use crate::simulate::{Comparison, Experiment, Findings, Objective, Shifts};
use crate::yard::Invalid;
pub use args::Args;
use args::{Format, at, check_report_path};
use recorded::Input;

pub fn run(args: Args) -> Result<(), Box<dyn Error>> {
    let printed = simulate(&args)?;
    match std::io::stdout().write_all(printed.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// Writes the report, and returns what is to be printed.
fn simulate(args: &Args) -> Result<String, Box<dyn Error>> {
    if let Some(preset) = args.preset {
        return preset.run(args);
    }
    let input = match args.files.is_empty() {
        true => Input::Cases(args.generated.groups(args.block.as_ref(), args.blocks)?),
        false => recorded::read(args)?,
    };
    for path in args.report.iter().chain(&args.slots) {
        check_report_path(path, &args.files)?;
    }
    let mut experiment = Experiment {
        groups: Vec::new(),
        strategies: vec![Strategy::Lookahead, Strategy::Paper],
        objective: if args.paper_objective { Objective::Paper } else { Objective::Crane },
        effort: 1.0,
        jobs: 1,
        spares_category: false,
        assumptions: Vec::new(),
    };
    let (trial, mut prepared);
    match input {
        Input::Cases(groups) => (experiment.groups, prepared) = (groups, None),
        Input::Log(log) => {
            trial = log;
            prepared = Some(trial.prepare().map_err(|why| at(&args.files[0], why))?);
        }
    }
    if let Some(prepared) = &mut prepared {
        (experiment.effort, experiment.jobs) =
            (prepared.effort(), std::thread::available_parallelism().map_or(1, usize::from));
        (experiment.groups, experiment.assumptions) =
            (std::mem::take(&mut prepared.groups), prepared.assumptions.clone());
        // Three fills take long enough with the two strategies that the report is about.
        if args.block.is_none() && !args.paper_objective {
            (experiment.strategies, experiment.spares_category) = (vec![Strategy::Lookahead], true);
        }
    }
    obey_flags(&mut experiment, args);
    if args.shift {
        let shifts = Shifts::play(&experiment.groups, experiment.strategies[0], experiment.effort)?;
        write(&args.report, || shifts.html())?;
        return Ok(match args.format {
            Format::Table => shifts.text(),
            Format::Json => serde_json::to_string_pretty(&shifts)? + "\n",
            Format::Csv => shifts.table().csv(),
        });
    }

    let comparison = &progress::run(&experiment)?;
    // The paper's objective has no `practice` to hold a trial against.
    let trial = prepared.filter(|_| !args.paper_objective).map(|prepared| Findings::new(&prepared, comparison));
    write(&args.report, || trial.as_ref().map_or_else(|| comparison.html(), |trial| trial.html(comparison)))?;
    write(&args.slots, || comparison.slots_csv())?;
    Ok(match args.format {
        Format::Table => trial.map_or_else(|| comparison.text(), |trial| trial.text(comparison)),
        Format::Json => serde_json::to_string_pretty(&Printed { comparison, trial })? + "\n",
        Format::Csv => comparison.csv(),
    })
}

#[derive(Serialize)]
struct Printed<'a> {
    #[serde(flatten)]
    comparison: &'a Comparison,
    #[serde(skip_serializing_if = "Option::is_none")]
    trial: Option<Findings>,
}

fn obey_flags(experiment: &mut Experiment, args: &Args) {
    if let Some(chosen) = &args.strategies {
        experiment.strategies.clone_from(&chosen.0);
    }
    experiment.effort = args.effort.unwrap_or(experiment.effort);
    experiment.jobs = args.jobs.map_or(experiment.jobs, usize::from);
    for (_, case) in experiment.groups.iter_mut().flat_map(|group| &mut group.cases) {
        case.restack_s = args.restack.map_or(case.restack_s, f64::from);
        case.plan_ahead_h = args.early_plan.map_or(case.plan_ahead_h, f64::from);
        case.sequence |= args.sequence;
        case.choose_blocks |= args.choose_blocks;
    }
}

fn write(path: &Option<PathBuf>, content: impl Fn() -> String) -> Result<(), Invalid> {
    path.iter().try_for_each(|path| std::fs::write(path, content()).map_err(|error| at(path, error)))
}

#[cfg(test)]
mod tests;
