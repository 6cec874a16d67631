//! How far an experiment is, and how long it has left.

use std::error::Error;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

use crate::planner::Strategy;
use crate::simulate::{Comparison, Experiment};

/// Between lines, where standard error is no terminal and cannot show a bar.
const PAUSE: Duration = Duration::from_secs(15);

/// Roughly what an arrival costs, so that the quick strategies do not promise too early an end.
fn weight(strategy: Strategy, effort: f64) -> u64 {
    match strategy {
        Strategy::Lookahead | Strategy::Paper => 12 + (80.0 * effort) as u64,
        _ => 8 + (10.0 * effort) as u64,
    }
}

/// A bar on standard error, or a line now and then.
pub struct Progress {
    name: &'static str,
    bar: ProgressBar,
    started: Instant,
    last_line: Mutex<Instant>,
}

impl Progress {
    pub fn new(name: &'static str, all: u64) -> Result<Self, Box<dyn Error>> {
        let style = ProgressStyle::with_template("{bar:30} {wide_msg}")?;
        let bar = ProgressBar::new(all).with_style(style).with_finish(ProgressFinish::AndClear);
        bar.tick();
        Ok(Self { name, bar, started: Instant::now(), last_line: Mutex::new(Instant::now()) })
    }

    pub fn advance(&self, work: u64) {
        self.bar.inc(work);
        let done = (self.bar.position() as f64 / self.bar.length().unwrap_or(1) as f64).min(1.0);
        let left =
            Duration::try_from_secs_f64(self.started.elapsed().as_secs_f64() * (1.0 - done) / done).unwrap_or_default();
        let message = format!("{}: {:.0}% done, about {} left", self.name, 100.0 * done, HumanDuration(left));
        if let Some(mut last) =
            self.last_line.try_lock().ok().filter(|last| self.bar.is_hidden() && last.elapsed() >= PAUSE)
        {
            *last = Instant::now();
            eprintln!("{message}");
        }
        self.bar.set_message(message);
    }
}

pub fn run(experiment: &Experiment) -> Result<Comparison, Box<dyn Error>> {
    let entrants = experiment.entrants();
    let each: u64 = entrants.iter().map(|&strategy| weight(strategy, experiment.effort)).sum();
    let progress = Progress::new("The strategies", each * (experiment.arrivals() / entrants.len()) as u64)?;
    Ok(experiment.run(&|strategy| progress.advance(weight(strategy, experiment.effort)))?)
}
