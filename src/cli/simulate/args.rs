//! The flags of `simulate`, and the checks on them.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::value_parser;

use crate::cli::settings::named;
use crate::import::{ColumnChoice, DateOrder, Include};
use crate::planner::Strategy;
use crate::simulate::{Crane, Family, Trouble};
use crate::terminal::LONGEST_RESTACK_S;
use crate::yard::{Block, Invalid, Port};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Recorded cases (JSON), or a log in one file or several (CSV, TSV, XLSX, XLS or ODS). With none, traffic is generated
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Run a fixed set of experiments instead
    #[arg(long, value_enum, conflicts_with_all = FIXED)]
    pub preset: Option<Preset>,
    #[arg(long = "strategy", value_name = "NAMES")]
    #[arg(value_parser = Choice::<Strategy>::parse, help = Choice::<Strategy>::help("What to compare with practice and category [default: lookahead, and paper unless a log sizes its own yard]"))]
    pub strategies: Option<Choice<Strategy>>,
    /// The size of a block, as in 20x6x5. Without it, a log's yard is sized from the log
    #[arg(long, value_name = "BAYSxROWSxTIERS", value_parser = block)]
    pub block: Option<Block>,
    /// Spread every call over this many blocks
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=100))]
    pub blocks: Option<u16>,
    /// Minimise and score inverted pairs and gate travel, as the paper does
    #[arg(long)]
    pub paper_objective: bool,
    /// Let each crane restack for so long before each ship
    #[arg(long, value_name = "SECONDS", conflicts_with = "paper_objective", value_parser = value_parser!(u32).range(..=i64::from(LONGEST_RESTACK_S)))]
    pub restack: Option<u32>,
    /// Let the planner see each stow plan so long before its ship departs
    #[arg(long, value_name = "HOURS", conflicts_with = "paper_objective")]
    pub early_plan: Option<u16>,
    /// Let a simple terminal system name the boxes that fill each stow plan, in place of stackplan's loader
    #[arg(long, conflicts_with_all = ["paper_objective", "restack"])]
    pub sequence: bool,
    /// Let the service choose each call's blocks, as it always does in a case with imports
    #[arg(long)]
    pub choose_blocks: bool,
    /// Play against the clock with the first strategy, and compare the job list with first come, first served
    #[arg(long, conflicts_with_all = ["paper_objective", "slots"])]
    pub shift: bool,
    /// Play so many cranes that change block between shifts, and compare the outlook's proposal with an even spread
    /// [default: two for every three blocks]
    #[arg(long, value_name = "CRANES", num_args = 0..=1, value_parser = value_parser!(u16).range(1..))]
    #[arg(conflicts_with_all = ["paper_objective", "slots", "shift", "restack"])]
    pub fleet: Option<Option<u16>>,
    /// The share of the service's search to do, above 0 and up to 1 [default: 1, or less for a long log]
    #[arg(long, value_parser = effort)]
    pub effort: Option<f64>,
    /// Cases to play at once. More than one is quicker, but stretches the timings [default: 1, or every core for a log]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=256))]
    pub jobs: Option<u16>,
    /// What to print
    #[arg(long, value_enum, default_value_t = Format::Table)]
    pub format: Format,
    /// Also write an HTML report with plots
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Also write the slot of each box, as CSV
    #[arg(long, value_name = "FILE")]
    pub slots: Option<PathBuf>,
    #[command(flatten, next_help_heading = "Generated traffic")]
    pub generated: Traffic,
    #[command(flatten, next_help_heading = "Gate log")]
    pub log: LogHints,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Table,
    Json,
    Csv,
}

/// The flags that a preset decides for itself.
pub const FIXED: [&str; 15] = [
    "fleet",
    "early_plan",
    "sequence",
    "choose_blocks",
    "shift",
    "restack",
    "files",
    "strategies",
    "block",
    "blocks",
    "families",
    "troubles",
    "save_cases",
    "slots",
    "LogHints",
];

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum Preset {
    /// The experiments of Shao and others (2015), with 10 seeds unless told otherwise
    Paper,
}

// What a gate log does not say about itself. As a doc comment, clap would show this as the command's purpose.
#[derive(Debug, clap::Args)]
#[group(requires = "files")]
pub struct LogHints {
    /// Only the voyages that leave on this day or later, as in 2026-03-01
    #[arg(long, value_name = "DATE")]
    pub from: Option<chrono::NaiveDate>,
    /// Only those that leave on this day or earlier
    #[arg(long, value_name = "DATE")]
    pub to: Option<chrono::NaiveDate>,
    /// Only these voyages
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub voyages: Vec<String>,
    /// Play every voyage of a long log, not a sample of its weeks
    #[arg(long)]
    pub whole_log: bool,
    /// Play `imports` too, and with `imports,empties` those as well
    #[arg(long, value_name = "FLOWS", conflicts_with_all = ["voyages", "paper_objective", "shift", "fleet"])]
    pub include: Option<Include>,
    /// What an hour of a yard crane costs, for the saving in money
    #[arg(long, value_name = "MONEY", value_parser = rate)]
    pub rate: Option<f64>,
    /// What the yard cranes run on [default: rails]
    #[arg(long, value_enum)]
    pub crane: Option<Crane>,
    /// The ports of discharge, first one first [default: alphabetical]
    #[arg(long, value_delimiter = ',')]
    pub ports: Vec<Port>,
    /// The upper limits of the weight classes [default: 8000,12000,16000,20000,24000]
    #[arg(long, value_name = "KG", value_delimiter = ',', value_parser = clap::value_parser!(u32).range(1000..))]
    pub weight_classes: Option<Vec<u32>>,
    /// `dmy`, `mdy` or `ymd`, for a log in which no date settles the order
    #[arg(long, value_name = "ORDER", value_parser = named::<DateOrder>)]
    pub date_order: Option<DateOrder>,
    /// The zone of times that state none, such as Europe/Berlin [default: UTC]
    #[arg(long, value_name = "ZONE")]
    pub time_zone: Option<chrono_tz::Tz>,
    /// The only sheet of a workbook to read
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// What a column holds, if its header is not understood, as in "Ship=voyage". May be repeated
    #[arg(long = "column", value_name = "HEADER=FIELD")]
    pub columns: Vec<ColumnChoice>,
}

#[derive(Debug, clap::Args)]
#[group(conflicts_with = "files")]
pub struct Traffic {
    #[arg(long = "family", value_name = "NAMES", default_value = "ship-appointments")]
    #[arg(value_parser = Choice::<Family>::parse, help = Choice::<Family>::help("The kinds of traffic"))]
    pub families: Choice<Family>,
    /// Cases of each family
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = value_parser!(u32).range(1..=1000))]
    #[arg(default_value_if("preset", "paper", "10"))]
    pub seeds: u32,
    /// The seed of the first case
    #[arg(long, value_name = "SEED", default_value_t = 1)]
    pub first_seed: u32,
    #[arg(long = "disturb", value_name = "NAMES")]
    #[arg(value_parser = Choice::<Trouble>::parse, help = Choice::<Trouble>::help("What goes wrong"))]
    pub troubles: Option<Choice<Trouble>>,
    /// Also write each case into this folder, as JSON
    #[arg(long, value_name = "DIR")]
    pub save_cases: Option<PathBuf>,
}

impl Args {
    pub fn is_against_the_clock(&self) -> bool {
        self.shift || self.fleet.is_some()
    }
}

impl Named for Family {
    const EVERY: &[Self] = &Self::ALL;
}

impl Named for Trouble {
    const EVERY: &[Self] = &Self::ALL;
}

/// Before the run, so that a slip costs neither the wait nor an input.
pub fn check_report_path(path: &Path, inputs: &[PathBuf]) -> Result<(), Invalid> {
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
pub fn at(path: &Path, why: impl Display) -> Invalid {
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

fn rate(text: &str) -> Result<f64, Invalid> {
    let rate = text.parse().ok().filter(|rate: &f64| rate.is_finite() && *rate >= 0.0);
    rate.ok_or_else(|| Invalid("give what an hour of a yard crane costs, such as 150".into()))
}

/// Something of which the user picks a few by name.
pub trait Named: FromStr<Err = Invalid> + Display + PartialEq + Copy + 'static {
    const EVERY: &[Self];
}

impl Named for Strategy {
    const EVERY: &[Self] = &Self::ALL;
}

/// `all`, or names with commas between them. The start of some names and a `*` stands for them all.
#[derive(Debug, Clone)]
pub struct Choice<T>(pub Vec<T>);

impl<T: Named> Choice<T> {
    fn parse(text: &str) -> Result<Self, Invalid> {
        if text == "all" {
            return Ok(Self(T::EVERY.to_vec()));
        }
        let starred =
            |prefix| Vec::from_iter(T::EVERY.iter().copied().filter(|one| one.to_string().starts_with(prefix)));
        let mut chosen = Vec::new();
        for name in text.split(',').map(str::trim) {
            let some = name.strip_suffix('*').map(starred).filter(|some| !some.is_empty());
            for one in some.map_or_else(|| name.parse().map(|one| vec![one]), Ok)? {
                if !chosen.contains(&one) {
                    chosen.push(one);
                }
            }
        }
        Ok(Self(chosen))
    }

    fn help(purpose: &str) -> String {
        format!("{purpose}: all, or some of {}", listed(T::EVERY))
    }
}

pub fn listed(items: &[impl Display]) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}
