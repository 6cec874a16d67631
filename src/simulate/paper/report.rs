//! The results beside the paper's claims, for a terminal, a spreadsheet or a page.

use super::results::{PaperResults, Score, Setting, scores};
use super::{MOST_UNPUNCTUAL, USUAL_RUNS, WEEKS, plots};
use crate::planner::{Convergence, Step};
use crate::simulate::Estimate;
use crate::simulate::report::{Html, Page, Table};

const GLOSSARY: [&str; 6] = [
    "An inverted pair is two boxes of one stack in the wrong order for loading. The paper counts each as a rehandle.",
    "paper anneals a plan for the forecast order, and repairs it by local search on each arrival. static keeps that \
     plan's stacks. greedy leaves them for the stack that adds the fewest pairs, or the nearest free bay.",
    "reserving is the practice that the paper describes: ground reserved ahead by port and customer. category stacks \
     like on like, else on the nearest empty stack.",
    "A run is a stretch of neighbouring customers whose order changes from week to week.",
    "A ± or a whisker is a 95% confidence interval over the repeats, which needs two or more.",
    "The authors played a terminal's real arrivals. This traffic is generated, so compare trends and not absolute figures.",
];

/// One experiment.
struct Section {
    heading: String,
    /// What the paper reports.
    claim: &'static str,
    /// The same, as measured.
    finding: String,
    figures: Vec<Html>,
    table: Table,
}

impl PaperResults {
    /// For a terminal.
    pub fn text(&self) -> String {
        let text = |Section { heading, claim, finding, table, .. }| {
            format!("{heading}\n{}Published: {claim}\nMeasured: {finding}\n\n", Table::text(&table))
        };
        self.sections().map(text).concat() + &self.scoring() + "\n"
    }

    /// One page that needs no other file.
    pub fn html(&self) -> String {
        let mut page = Page::new("The paper's experiments, repeated");
        page.paragraph(
            "Shao, Xu, Bian and Jin, \"Stockpiling operating optimization for yard crane with containers delivery \
             time uncertainty\", Systems Engineering Theory & Practice 35(2), 2015.",
        );
        page.paragraph(&self.scoring());
        for Section { heading, claim, finding, figures, table } in self.sections() {
            page.heading(&heading).paragraph(&format!("Published: {claim}")).verdict(&format!("Measured: {finding}"));
            page.figures(figures).table(&table);
        }
        page.heading("How to read this").list(&GLOSSARY).finish()
    }

    /// A row for each figure, with the field names of the JSON. `step` counts a curve's arrivals or tries.
    pub fn csv(&self) -> String {
        let mut table = Table::new(&["experiment", "setting", "strategy", "measure", "step", "value", "margin"], 4);
        let mut add = |labels: [&str; 4], step: Option<usize>, value: f64, margin: Option<f64>| {
            let [value, margin] = [Some(value), margin].map(|figure| figure.map(|figure| format!("{figure:.3}")));
            let figures = [step.map(|step| step.to_string()), value, margin].map(Option::unwrap_or_default);
            table.rows.push(labels.map(String::from).into_iter().chain(figures).collect());
        };
        for (experiment, settings) in [("routes", &self.routes), ("unpunctual", &self.unpunctual), ("runs", &self.runs)]
        {
            for (setting, score) in scores(settings) {
                let strategy = score.strategy.to_string();
                let labels = |measure| [experiment, &setting.name, &strategy, measure];
                let means = [("score_s", score.score_s), ("pairs", score.pairs), ("gate_bays", score.gate_bays)];
                for (measure, estimate) in
                    means.into_iter().chain(score.paper_ratio.map(|ratio| ("paper_ratio", ratio)))
                {
                    add(labels(measure), None, estimate.mean, estimate.margin);
                }
                for (arrivals, &pairs) in score.pairs_after.iter().enumerate() {
                    add(labels("pairs_after"), Some(arrivals), pairs, None);
                }
            }
        }
        for (experiment, search) in [("annealing", &self.annealing), ("local_search", &self.local_search)] {
            for (stage, steps) in [("pairs", &search.pairs), ("gate_bays", &search.gate_bays)] {
                for step in steps {
                    for (measure, value) in [("cost", step.cost), ("best", step.best)] {
                        add([experiment, stage, "paper", measure], Some(step.tries as usize), value.into(), None);
                    }
                }
            }
        }
        table.csv()
    }

    fn scoring(&self) -> String {
        let repeats = if self.seeds.len() == 1 { "one repeat".into() } else { format!("{} repeats", self.seeds.len()) };
        let effort =
            if self.effort < 1.0 { format!(" Searches ran at effort {}.", self.effort) } else { String::new() };
        format!(
            "Scores are crane seconds a call, at 120 an inverted pair and 2 a bay travelled at the gate, so lower is \
             better. Each is the mean of {repeats} on generated traffic.{effort}"
        )
    }

    fn sections(&self) -> [Section; 5] {
        [self.against_practice(), self.by_unpunctual(), self.by_runs(), self.while_receiving(), self.convergence()]
    }

    fn against_practice(&self) -> Section {
        let shorter_than = |place: usize| {
            let is_shorter = |route: &&Setting| route.scores[0].gate_bays.mean < route.scores[place].gate_bays.mean;
            self.routes.iter().filter(is_shorter).count()
        };
        Section {
            heading: format!("Three routes over {WEEKS} weeks, against reserved stacks"),
            claim: "the method takes 30 to 50% less crane time than practice, with far fewer rehandles and a little \
                    more travel.",
            finding: format!(
                "{} It travels less than reserving on {} of the {} routes, and less than category on {}.",
                shares(&self.routes),
                shorter_than(1),
                self.routes.len(),
                shorter_than(2)
            ),
            figures: plots::routes(&self.routes).into(),
            table: route_table(&self.routes),
        }
    }

    fn by_unpunctual(&self) -> Section {
        Section {
            heading: format!("More unpunctual customers, in {USUAL_RUNS} runs"),
            claim: "the method is best at every level, greedy comes second, and static is far behind both.",
            finding: format!("{} {}", shares(&self.unpunctual), second_place(&self.unpunctual)),
            figures: plots::trends(&self.unpunctual, "unpunctual customers", |setting| setting.unpunctual).into(),
            table: trend_table("unpunctual", &self.unpunctual),
        }
    }

    fn by_runs(&self) -> Section {
        let (first, last) = (&self.runs[0], &self.runs[self.runs.len() - 1]);
        let change = |(from, to): (&Score, &Score)| {
            format!("{} goes from {:.0} to {:.0} s", from.strategy, from.score_s.mean, to.score_s.mean)
        };
        let changes: Vec<String> = first.scores.iter().zip(&last.scores).map(change).collect();
        Section {
            heading: format!("{MOST_UNPUNCTUAL} unpunctual customers, in more and shorter runs"),
            claim: "the method gains clearly as the runs get shorter, static a little, and greedy hardly at all.",
            finding: format!("from {} run to {}, {}.", first.runs, last.runs, changes.join(", ")),
            figures: plots::trends(&self.runs, "runs", |setting| setting.runs).into(),
            table: trend_table("runs", &self.runs),
        }
    }

    fn while_receiving(&self) -> Section {
        let setting = &self.unpunctual[self.unpunctual.len() - 1];
        let mut table = Table::new(&["pairs after customer"], 1);
        let quarters = [1, 2, 3, 4].map(|quarter| setting.customers * quarter / 4);
        table.head.extend(quarters.map(|arrivals| arrivals.to_string()));
        for score in &setting.scores {
            let pairs = quarters.map(|arrivals| format!("{:.1}", score.pairs_after[arrivals]));
            table.rows.push([score.strategy.to_string()].into_iter().chain(pairs).collect());
        }
        let [paper, greedy] = [0, 2].map(|place| &setting.scores[place]);
        let leads = greedy.pairs_after.iter().zip(&paper.pairs_after).filter(|(greedy, paper)| greedy < paper).count();
        Section {
            heading: "Rehandles while the boxes come".into(),
            claim: "the three start alike. Midway static falls behind and greedy leads, and in the end the method \
                    overtakes greedy.",
            finding: format!(
                "with {USUAL_RUNS} runs, greedy has fewer pairs than paper after {leads} of {} arrivals. It ends with \
                 {:.1}, and paper with {:.1}.",
                setting.customers, greedy.pairs.mean, paper.pairs.mean
            ),
            figures: vec![plots::growth(setting), plots::growth(&self.runs[0])],
            table,
        }
    }

    fn convergence(&self) -> Section {
        let (Convergence { pairs, gate_bays }, arrival) = (&self.annealing, &self.local_search);
        let mut table = Table::new(&["search", "cost", "at first", "best", "found by try", "tries"], 2);
        for (name, search) in [("annealing", &self.annealing), ("local search", arrival)] {
            for (unit, steps) in [("pairs", &search.pairs), ("gate bays", &search.gate_bays)] {
                let Course { from, to, found_by, tries } = Course::of(steps);
                let figures = [from, to, found_by, tries].map(|figure| figure.to_string());
                table.rows.push([name.into(), unit.into()].into_iter().chain(figures).collect());
            }
        }
        let (planned, repaired) = (Course::of(pairs), Course::of(&arrival.pairs));
        Section {
            heading: "Convergence, on the foreign route".into(),
            claim: "annealing takes the pairs from 213 to 19, and a local search falls in steps to its end in 38 tries.",
            finding: format!(
                "annealing takes the pairs from {} to {}. On the hardest arrival of {WEEKS} weeks, local search takes \
                 them from {} to {} in {} tries.",
                planned.from, planned.to, repaired.from, repaired.to, repaired.found_by
            ),
            figures: vec![
                plots::annealing("Annealing, stage 1", "inverted pairs", pairs),
                plots::annealing("Annealing, stage 2", "gate bays", gate_bays),
                plots::local_search("Local search, stage 1", "inverted pairs to come", &arrival.pairs),
                plots::local_search("Local search, stage 2", "gate bays to come", &arrival.gate_bays),
            ],
            table,
        }
    }
}

/// A search in four figures.
struct Course {
    from: u32,
    to: u32,
    found_by: u32,
    tries: u32,
}

impl Course {
    fn of(steps: &[Step]) -> Self {
        let [first, best, last] = [steps.first(), steps.iter().min_by_key(|step| step.best), steps.last()]
            .map(|step| step.copied().unwrap_or_default());
        Self { from: first.cost, to: best.best, found_by: best.tries, tries: last.tries }
    }
}

/// A row for each route and strategy.
fn route_table(routes: &[Setting]) -> Table {
    let mut table = Table::new(&["route", "strategy", "crane s", "pairs", "gate bays", "paper / this"], 2);
    for (route, score) in scores(routes) {
        let is_first = score.strategy == route.scores[0].strategy;
        let name = if is_first { format!("{}, {} customers", route.name, route.customers) } else { String::new() };
        let figures =
            [score.score_s.to_string(), format!("{:.1}", score.pairs), score.gate_bays.to_string(), ratio(score)];
        table.rows.push([name, score.strategy.to_string()].into_iter().chain(figures).collect());
    }
    table
}

/// A row for each level of what is `varied`, so that a trend reads down a column.
fn trend_table(varied: &str, settings: &[Setting]) -> Table {
    let (mut table, first) = (Table::new(&[varied], 1), &settings[0].scores);
    table.head.extend(first.iter().map(|score| format!("{} s", score.strategy)));
    table.head.extend(first[1..].iter().map(|score| format!("paper / {}", score.strategy)));
    for Setting { name, scores, .. } in settings {
        let times = scores.iter().map(|score| score.score_s.to_string());
        table.rows.push([name.clone()].into_iter().chain(times).chain(scores[1..].iter().map(ratio)).collect());
    }
    table
}

fn ratio(score: &Score) -> String {
    score.paper_ratio.map(|ratio| format!("{ratio:.2}")).unwrap_or_default()
}

/// The range of the share that `paper` takes of each rival's time.
fn shares(settings: &[Setting]) -> String {
    let share = |place: usize| {
        let ratios = settings.iter().filter_map(|setting| setting.scores[place].paper_ratio);
        let percents = ratios.map(|Estimate { mean, .. }| 100.0 * mean);
        let (least, most) = percents.fold((f64::MAX, 0.0), |(least, most), share| (share.min(least), share.max(most)));
        format!("{least:.0} to {most:.0}% of the time of {}", settings[0].scores[place].strategy)
    };
    format!("paper takes {}, and {}.", share(1), share(2))
}

fn second_place(settings: &[Setting]) -> String {
    let wins = settings.iter().filter(|setting| setting.scores[2].score_s.mean < setting.scores[1].score_s.mean);
    format!("greedy beats static at {} of the {} levels.", wins.count(), settings.len())
}
