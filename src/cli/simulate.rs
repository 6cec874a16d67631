//! `stackplan simulate`: strategies side by side on generated traffic, recorded cases or a gate log.

mod args;
mod generated;
mod log;
mod preset;
mod progress;
mod recorded;
mod running;

use std::error::Error;
use std::io::Write;

use crate::simulate::Experiment;
pub use args::Args;
use args::check_report_path;
use recorded::Input;
use running::{experiment, printed, shifts, write};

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

#[cfg(test)]
mod tests;
