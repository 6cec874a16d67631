//! How far an experiment is, and how long it has left.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

use crate::planner::Strategy;
use crate::simulate::{Comparison, Experiment};

/// Between lines, where standard error is no terminal and cannot show a bar.
const PAUSE: Duration = Duration::from_secs(30);

/// Roughly what an arrival costs, so that the quick strategies do not promise too early an end.
fn weight(strategy: Strategy, effort: f64) -> u64 {
    match strategy {
        Strategy::Lookahead | Strategy::Paper => 12 + (80.0 * effort) as u64,
        _ => 8 + (10.0 * effort) as u64,
    }
}

pub fn run(experiment: &Experiment) -> Result<Comparison, Box<dyn std::error::Error>> {
    let (entrants, started) = (experiment.entrants(), Instant::now());
    let each: u64 = entrants.iter().map(|&strategy| weight(strategy, experiment.effort)).sum();
    let all = each * (experiment.arrivals() / entrants.len()) as u64;
    let style = ProgressStyle::with_template("{bar:30} {wide_msg}")?;
    let (bar, last_line) =
        (ProgressBar::new(all).with_style(style).with_finish(ProgressFinish::AndClear), Mutex::new(started));
    bar.tick();
    Ok(experiment.run(&|strategy| {
        bar.inc(weight(strategy, experiment.effort));
        let done = bar.position() as f64 / all as f64;
        let left =
            Duration::try_from_secs_f64(started.elapsed().as_secs_f64() * (1.0 - done) / done).unwrap_or_default();
        let message = format!("{:.0}% done, about {} left", 100.0 * done, HumanDuration(left));
        if let Some(mut last) = last_line.try_lock().ok().filter(|last| bar.is_hidden() && last.elapsed() >= PAUSE) {
            *last = Instant::now();
            eprintln!("{message}");
        }
        bar.set_message(message);
    })?)
}
