//! `stackplan simulate`: strategies side by side on generated traffic, recorded cases or a gate log.

mod generated;
mod preset;
mod recorded;

use std::error::Error;
use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::value_parser;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::planner::Strategy;
use crate::simulate::{Comparison, Experiment, Objective};
use crate::yard::{Block, Invalid, quoted};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Recorded cases (JSON), or one gate log (CSV, TSV, XLSX, XLS or ODS). With none, traffic is generated
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Run a fixed set of experiments instead
    #[arg(long, value_enum, conflicts_with_all = preset::FIXED)]
    preset: Option<preset::Preset>,
    #[arg(long = "strategy", value_name = "NAMES", default_value = "lookahead,paper,category")]
    #[arg(value_parser = Choice::<Strategy>::parse, help = Choice::<Strategy>::help("What to compare with category"))]
    strategies: Choice<Strategy>,
    /// The size of a block, as in 20x6x5. A gate log needs it; other traffic brings its own
    #[arg(long, value_name = "BAYSxROWSxTIERS", value_parser = block)]
    block: Option<Block>,
    /// Spread every call over this many blocks
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=100))]
    blocks: Option<u16>,
    /// Minimise and score inverted pairs and gate travel, as the paper does
    #[arg(long)]
    paper_objective: bool,
    /// The share of the service's search to do, above 0 and up to 1
    #[arg(long, default_value_t = 1.0, value_parser = effort)]
    effort: f64,
    /// Cases to play at once. More than one is quicker, but stretches the timings
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=256))]
    jobs: u16,
    /// What to print
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// Also write an HTML report with plots
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[command(flatten, next_help_heading = "Generated traffic")]
    generated: generated::Traffic,
    #[command(flatten, next_help_heading = "Gate log")]
    log: recorded::LogHints,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Json,
    Csv,
}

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
    let (groups, assumptions) = match args.files.is_empty() {
        true => (args.generated.groups(args.block.as_ref(), args.blocks.unwrap_or(1))?, Vec::new()),
        false => recorded::read(args)?,
    };
    if let Some(path) = &args.report {
        check_report_path(path, &args.files)?;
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

/// Before the run, so that a slip costs neither the wait nor an input.
fn check_report_path(path: &Path, inputs: &[PathBuf]) -> Result<(), Invalid> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    if path.is_dir() || folder.is_some_and(|folder| !folder.is_dir()) {
        return Err(at(path, "the report cannot be written here; name a file in a folder that exists"));
    }
    let is_report =
        |input: &PathBuf| input.canonicalize().is_ok_and(|real| path.canonicalize().is_ok_and(|p| p == real));
    match inputs.iter().any(is_report) {
        true => Err(at(path, "the report would overwrite its input; name another file")),
        false => Ok(()),
    }
}

/// A complaint about a file.
fn at(path: &Path, why: impl Display) -> Invalid {
    Invalid(format!("{}: {why}", path.display()))
}

fn block(text: &str) -> Result<Block, Invalid> {
    let sizes: Option<Vec<u16>> = text.split(['x', 'X', '×']).map(|size| size.trim().parse().ok()).collect();
    let Some(&[bays, rows, tiers]) = sizes.as_deref() else {
        return Err(Invalid("write the block's bays, rows and tiers, as in 20x6x5".into()));
    };
    let block = Block::plain(bays, rows, tiers);
    block.check().map_err(|(_, why)| why)?;
    Ok(block)
}

fn effort(text: &str) -> Result<f64, Invalid> {
    let share = text.parse().ok().filter(|&share| share > 0.0 && share <= 1.0);
    share.ok_or_else(|| Invalid("give a number above 0 and up to 1, such as 0.25".into()))
}

/// Something of which the user picks a few by name.
trait Named: FromStr<Err = Invalid> + Display + PartialEq + Copy + 'static {
    const EVERY: &[Self];
}

impl Named for Strategy {
    const EVERY: &[Self] = &Self::ALL;
}

/// Names with commas between them, or `all`.
#[derive(Debug, Clone)]
struct Choice<T>(Vec<T>);

impl<T: Named> Choice<T> {
    fn parse(text: &str) -> Result<Self, Invalid> {
        if text == "all" {
            return Ok(Self(T::EVERY.to_vec()));
        }
        let mut chosen = Vec::new();
        for name in text.split(',') {
            let one = name.trim().parse()?;
            if !chosen.contains(&one) {
                chosen.push(one);
            }
        }
        Ok(Self(chosen))
    }

    fn help(purpose: &str) -> String {
        format!("{purpose}: all, or some of {}", listed(T::EVERY))
    }
}

fn listed(items: &[impl Display]) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests;
