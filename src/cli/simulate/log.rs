//! A terminal's log: the twin's report on its moves, and then its exports against a well-run yard.

use std::error::Error;

use serde::Serialize;

use super::args::{Args, at};
use super::progress::{self, Progress};
use super::recorded::Log;
use super::running::{self, experiment, shifts, write};
use crate::planner::Strategy;
use crate::simulate::report::Page;
use crate::simulate::{Comparison, Experiment, Findings, TwinFindings, TwinTrial};

#[derive(Serialize)]
struct Printed {
    #[serde(flatten)]
    comparison: Option<Comparison>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trial: Option<Findings>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pilot: Option<TwinFindings>,
}

impl Printed {
    fn text(&self) -> String {
        let exports =
            self.comparison.as_ref().map(|all| self.trial.as_ref().map_or_else(|| all.text(), |trial| trial.text(all)));
        Vec::from_iter(self.pilot.iter().map(TwinFindings::text).chain(exports)).join("\n")
    }

    fn html(&self) -> String {
        if let (Some(comparison), None) = (&self.comparison, &self.trial) {
            return comparison.html();
        }
        let mut page = Page::new("What stackplan would have done with your boxes");
        self.pilot.iter().for_each(|pilot| pilot.add_to(&mut page));
        if let Some((trial, comparison)) = self.trial.as_ref().zip(self.comparison.as_ref()) {
            trial.add_to(&mut page, comparison);
        }
        page.finish()
    }
}

fn play_twin(twin: &TwinTrial, args: &Args) -> Result<TwinFindings, Box<dyn Error>> {
    let strategy = args.strategies.as_ref().map_or(Strategy::Lookahead, |chosen| chosen.0[0]);
    let progress = Progress::new("The twin", twin.work() as u64)?;
    let played = twin
        .run(strategy, args.effort.unwrap_or(twin.effort()), args.log.rate, &|moves| progress.advance(moves as u64));
    Ok(played.map_err(|why| at(&args.files[0], why))?)
}

/// Writes the report, and returns what is to be printed.
pub(super) fn simulate(Log { trial, exports, moves, remark }: Log, args: &Args) -> Result<String, Box<dyn Error>> {
    let refused = |why| at(&args.files[0], why);
    let mut prepared = exports.as_ref().map(|log| trial.prepare(log)).transpose().map_err(refused)?;
    let twin = moves.map(|moves| TwinTrial::new(&trial, moves)).transpose().map_err(refused)?;
    let experiment = prepared.as_mut().map(|prepared| {
        // Three fills take long enough with the two strategies that the report is about.
        let is_sized_by_log = args.block.is_none() && !args.paper_objective;
        let usual = Experiment::of(std::mem::take(&mut prepared.groups));
        let own = Experiment {
            strategies: if is_sized_by_log { vec![Strategy::Lookahead] } else { usual.strategies.clone() },
            spares_category: is_sized_by_log,
            effort: prepared.effort(),
            jobs: std::thread::available_parallelism().map_or(1, usize::from),
            assumptions: prepared.assumptions.clone(),
            ..usual
        };
        experiment(own, args)
    });
    if let Some(experiment) = experiment.as_ref().filter(|_| args.is_against_the_clock()) {
        return shifts(experiment, args);
    }
    let mut pilot = twin.map(|twin| play_twin(&twin, args)).transpose()?;
    pilot.iter_mut().for_each(|pilot| pilot.assumptions.extend(remark.clone()));
    let comparison = experiment.as_ref().map(progress::run).transpose()?;
    // The paper's objective has no `practice` to hold a trial against.
    let both = prepared.as_ref().zip(comparison.as_ref()).filter(|_| !args.paper_objective);
    let printed = Printed { trial: both.map(|(prepared, all)| Findings::new(prepared, all)), comparison, pilot };
    write(&args.report, || printed.html())?;
    write(&args.slots, || printed.comparison.as_ref().map(Comparison::slots_csv).unwrap_or_default())?;
    let csv = printed.comparison.as_ref().map(Comparison::csv).or(printed.pilot.as_ref().map(TwinFindings::csv));
    running::printed(args.format, &printed, printed.text(), csv.unwrap_or_default())
}
