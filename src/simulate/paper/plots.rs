//! The paper's figures, drawn from the results.

use super::results::{Score, Setting, scores};
use crate::planner::Step;
use crate::simulate::Estimate;
use crate::simulate::report::{Bar, Bars, Html, Lines, Series};
use crate::yard::{Bay, Rates};

/// Crane time and travel, with all the routes on one scale.
pub fn routes(settings: &[Setting]) -> [Html; 2] {
    let plot = |title: &str, unit: &str, legend: &[&str], split: &dyn Fn(&Score) -> (Estimate, Vec<f64>)| {
        let bar = |(setting, score): (&Setting, &Score)| {
            let (total, parts) = split(score);
            let label = format!("{}: {}", setting.name, score.strategy);
            Bar { label, parts, margin: total.margin, note: format!("{:.0}", total.mean) }
        };
        let legend = legend.iter().map(|&name| name.into()).collect();
        Bars { title: title.into(), unit: unit.into(), legend, bars: scores(settings).map(bar).collect() }.figure()
    };
    let rates = Rates::default();
    let time = |score: &Score| {
        (
            score.score_s,
            vec![rates.rehandles_s(score.pairs.mean), rates.travel_s(Bay(1), Bay(2)) * score.gate_bays.mean],
        )
    };
    [
        plot("Crane time", "crane seconds a call", &["inverted pairs", "travel at the gate"], &time),
        plot("Travel alone", "gate bays a call", &[], &|score| (score.gate_bays, vec![score.gate_bays.mean])),
    ]
}

/// Crane time and inverted pairs against `x`, with a line for each strategy.
pub fn trends(settings: &[Setting], x_label: &str, x: fn(&Setting) -> usize) -> [Html; 2] {
    let plot = |title: &str, y_label: &str, y: fn(&Score) -> Estimate| {
        let line = |(place, score): (usize, &Score)| {
            series(score, settings.iter().map(|setting| (x(setting) as f64, y(&setting.scores[place]))).collect())
        };
        lines(title, x_label, y_label, settings[0].scores.iter().enumerate().map(line).collect())
    };
    [
        plot("Crane time", "crane seconds a call", |score| score.score_s),
        plot("Rehandles", "inverted pairs a call", |score| score.pairs),
    ]
}

pub fn growth(setting: &Setting) -> Html {
    let line =
        |score: &Score| series(score, (0..).map(f64::from).zip(score.pairs_after.iter().copied().map(exact)).collect());
    let runs = if setting.runs == 1 { "one run".into() } else { format!("{} runs", setting.runs) };
    let title = format!("{} unpunctual customers in {runs}", setting.unpunctual);
    lines(&title, "customers who have come", "inverted pairs in the yard", setting.scores.iter().map(line).collect())
}

/// The solution in hand and the one remembered, at the end of each temperature.
pub fn annealing(title: &str, unit: &str, steps: &[Step]) -> Html {
    let line = |name: &str, pen, cost: fn(&Step) -> u32| {
        let point = |step: &Step| (f64::from(step.tries) / 1e3, exact(cost(step).into()));
        Series { name: name.into(), pen, points: steps.iter().map(point).collect() }
    };
    let series = vec![line("best so far", 0, |step| step.best), line("current", 4, |step| step.cost)];
    lines(title, "thousands of moves", unit, series)
}

/// A staircase, since the cost holds between gains.
pub fn local_search(title: &str, unit: &str, steps: &[Step]) -> Html {
    let (mut points, mut before) = (Vec::new(), None);
    for step in steps {
        let costs = before.replace(step.cost).into_iter().chain([step.cost]);
        points.extend(costs.map(|cost| (f64::from(step.tries), exact(cost.into()))));
    }
    lines(title, "tries", unit, vec![Series { name: "current".into(), pen: 0, points }])
}

fn exact(mean: f64) -> Estimate {
    Estimate { mean, margin: None }
}

fn series(score: &Score, points: Vec<(f64, Estimate)>) -> Series {
    Series { name: score.strategy.to_string(), pen: score.strategy as usize, points }
}

fn lines(title: &str, x_label: &str, y_label: &str, series: Vec<Series>) -> Html {
    Lines { title: title.into(), x_label: x_label.into(), y_label: y_label.into(), series }.figure()
}
