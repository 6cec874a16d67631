//! `--preset`: a fixed set of experiments, with its own traffic and strategies.

use std::error::Error;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::args::{Args, Format, Preset, at, check_report_path};
use crate::simulate::PaperPreset;

impl Preset {
    /// Writes the report, and returns what is to be printed.
    pub fn run(self, args: &Args) -> Result<String, Box<dyn Error>> {
        if let Some(path) = &args.report {
            check_report_path(path, &[])?;
        }
        let preset = match self {
            Self::Paper => PaperPreset { seeds: args.generated.seeds().collect(), effort: args.effort.unwrap_or(1.0) },
        };
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len} cases  {elapsed}")?;
        let bar = ProgressBar::new(preset.cases() as u64).with_style(style).with_finish(ProgressFinish::AndClear);
        bar.tick();
        let workers = rayon::ThreadPoolBuilder::new().num_threads(args.jobs.unwrap_or(1).into()).build()?;
        let results = workers.install(|| preset.run(&|| bar.inc(1)))?;
        if let Some(path) = &args.report {
            std::fs::write(path, results.html()).map_err(|error| at(path, error))?;
        }
        Ok(match args.format {
            Format::Table => results.text(),
            Format::Json => serde_json::to_string_pretty(&results)? + "\n",
            Format::Csv => results.csv(),
        })
    }
}
