//! What every kind of input shares: the flags' changes to an experiment, playing it against the clock, and the output.

use std::error::Error;
use std::path::PathBuf;

use serde::Serialize;

use super::args::{Args, Format, at};
use super::progress::Progress;
use crate::simulate::{Experiment, Fleets, Objective, Shifts};
use crate::yard::Invalid;

pub(super) fn shifts(experiment: &Experiment, args: &Args) -> Result<String, Box<dyn Error>> {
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

pub(super) fn printed(
    format: Format,
    result: &impl Serialize,
    text: String,
    csv: String,
) -> Result<String, Box<dyn Error>> {
    Ok(match format {
        Format::Table => text,
        Format::Json => serde_json::to_string_pretty(result)? + "\n",
        Format::Csv => csv,
    })
}

/// As the flags change it.
pub(super) fn experiment(mut experiment: Experiment, args: &Args) -> Experiment {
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

pub(super) fn write(path: &Option<PathBuf>, content: impl Fn() -> String) -> Result<(), Invalid> {
    path.iter().try_for_each(|path| std::fs::write(path, content()).map_err(|error| at(path, error)))
}
