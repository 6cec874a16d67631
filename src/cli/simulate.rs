//! `stackplan simulate`: strategies side by side on generated traffic, recorded cases or a gate log.

mod args;
mod generated;
mod preset;
mod recorded;

use std::error::Error;
use std::io::Write;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::simulate::{Comparison, Experiment, Objective, Shifts};
use crate::yard::quoted;
pub use args::Args;
use args::{Format, at, check_report_path};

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
    let (mut groups, assumptions) = match args.files.is_empty() {
        true => (args.generated.groups(args.block.as_ref(), args.blocks)?, Vec::new()),
        false => recorded::read(args)?,
    };
    for path in args.report.iter().chain(&args.slots) {
        check_report_path(path, &args.files)?;
    }
    if args.shift {
        let shifts = Shifts::play(&groups, args.strategies.0[0], args.effort)?;
        args.report.iter().try_for_each(|path| std::fs::write(path, shifts.html()).map_err(|error| at(path, error)))?;
        return Ok(match args.format {
            Format::Table => shifts.text(),
            Format::Json => serde_json::to_string_pretty(&shifts)? + "\n",
            Format::Csv => shifts.table().csv(),
        });
    }
    for (_, case) in groups.iter_mut().flat_map(|group| &mut group.cases) {
        case.restack_s = args.restack.map_or(case.restack_s, f64::from);
    }
    let experiment = Experiment {
        groups,
        strategies: args.strategies.0.clone(),
        objective: if args.paper_objective { Objective::Paper } else { Objective::Crane },
        effort: args.effort,
        jobs: args.jobs.into(),
        assumptions,
    };
    let comparison = run_with_progress(&experiment)?;
    if let Some(path) = &args.report {
        std::fs::write(path, comparison.html()).map_err(|error| at(path, error))?;
    }
    if let Some(path) = &args.slots {
        std::fs::write(path, comparison.slots_csv()).map_err(|error| at(path, error))?;
    }
    Ok(match args.format {
        Format::Table => comparison.text(),
        Format::Json => serde_json::to_string_pretty(&comparison)? + "\n",
        Format::Csv => comparison.csv(),
    })
}

/// The bar shows only where standard error is a terminal.
fn run_with_progress(experiment: &Experiment) -> Result<Comparison, Box<dyn Error>> {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} arrivals  {elapsed}  {wide_msg}")?;
    let bar = ProgressBar::new(experiment.arrivals() as u64).with_style(style).with_finish(ProgressFinish::AndClear);
    bar.tick();
    Ok(experiment.run(&|group, strategy| {
        bar.set_message(format!("{strategy} on {}", quoted(&group.name)));
        bar.inc(1);
    })?)
}

#[cfg(test)]
mod tests;
