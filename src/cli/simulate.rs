//! `stackplan simulate`: strategies side by side on generated traffic, recorded cases or a gate log.

mod args;
mod generated;
mod log;
mod preset;
mod progress;
mod recorded;

use std::error::Error;
use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;

use crate::simulate::{Experiment, Fleets, Objective, Shifts};
use crate::yard::Invalid;
pub use args::Args;
use args::{Format, at, check_report_path};
use progress::Progress;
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
    let experiment = match input {
        Input::Cases(groups) => experiment(Experiment::of(groups), args),
        Input::Log(log) => return log::simulate(*log, args),
    };
    if args.is_against_the_clock() {
        return shifts(&experiment, args);
    }
    let comparison = progress::run(&experiment)?;
    write(&args.report, || comparison.html())?;
    write(&args.slots, || comparison.slots_csv())?;
    printed(args.format, &comparison, comparison.text(), comparison.csv())
}

fn shifts(experiment: &Experiment, args: &Args) -> Result<String, Box<dyn Error>> {
    if let Some(cranes) = args.fleet {
        let placings: usize =
            experiment.groups.iter().flat_map(|group| &group.cases).map(|(_, case)| case.placings()).sum();
        let progress = Progress::new("The fleets", (placings * Fleets::SPREADINGS.len()) as u64)?;
        let fleets = Fleets::play(&experiment.groups, cranes, experiment.strategies[0], experiment.effort, &|| {
            progress.advance(1)
        })?;
        write(&args.report, || fleets.html())?;
        return printed(args.format, &fleets, fleets.text(), fleets.table().csv());
    }
    let shifts = Shifts::play(&experiment.groups, experiment.strategies[0], experiment.effort)?;
    write(&args.report, || shifts.html())?;
    printed(args.format, &shifts, shifts.text(), shifts.table().csv())
}

fn printed(format: Format, result: &impl Serialize, text: String, csv: String) -> Result<String, Box<dyn Error>> {
    Ok(match format {
        Format::Table => text,
        Format::Json => serde_json::to_string_pretty(result)? + "\n",
        Format::Csv => csv,
    })
}

/// As the flags change it.
fn experiment(mut experiment: Experiment, args: &Args) -> Experiment {
    if let Some(chosen) = &args.strategies {
        experiment.strategies.clone_from(&chosen.0);
    }
    experiment.objective = if args.paper_objective { Objective::Paper } else { Objective::Crane };
    experiment.effort = args.effort.unwrap_or(experiment.effort);
    experiment.jobs = args.jobs.map_or(experiment.jobs, usize::from);
    for (_, case) in experiment.groups.iter_mut().flat_map(|group| &mut group.cases) {
        case.restack_s = args.restack.map_or(case.restack_s, f64::from);
        case.plan_ahead_h = args.early_plan.map_or(case.plan_ahead_h, f64::from);
        case.sequence |= args.sequence;
        case.choose_blocks |= args.choose_blocks;
    }
    experiment
}

fn write(path: &Option<PathBuf>, content: impl Fn() -> String) -> Result<(), Invalid> {
    path.iter().try_for_each(|path| std::fs::write(path, content()).map_err(|error| at(path, error)))
}

#[cfg(test)]
mod tests;
