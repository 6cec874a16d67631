//! A comparison in words, tables and plots.

use super::table::printable;
use super::{Bar, Bars, Html, Lines, Page, Series, Table};
use crate::planner::Strategy;
use crate::simulate::{BASELINE, Comparison, Estimate, Objective, PRACTICE, Row, Scores, Standing};

pub(super) const GLOSSARY: [&str; 6] = [
    "The score is avoidable crane time. The two lifts that every box needs are not in it.",
    "A rehandle is a move that only gets a box out of the way. A blocking box stands above one for a farther port or a heavier class.",
    "Practice is a well-run yard, tuned to each call. Category is like on like, else the nearest empty stack. Below 1, a ratio is a saving.",
    "Figures are means for one case. A ± or a whisker is a 95% confidence interval, which needs two cases or more.",
    "Every strategy meets the same trucks, and knows only the bookings and what has happened so far.",
    "p50 and p99 time the planner alone on an arrival, and plan s is its slowest initial plan, on the machine that ran.",
];

impl Objective {
    /// What verdicts are against.
    fn baseline(self) -> Strategy {
        if self == Objective::Paper { BASELINE } else { PRACTICE }
    }
}

impl Comparison {
    /// For a terminal.
    pub fn text(&self) -> String {
        let lines = |lines: &[String], mark: &str| -> String {
            lines.iter().map(|line| format!("{mark}{}\n", printable(line))).collect()
        };
        let mut parts = Vec::new();
        for group in &self.groups {
            let notes: Vec<String> = group.verdict(self.objective).into_iter().chain(group.notes()).collect();
            let heading = lines(&[format!("{}: {}", group.name, group.description())], "");
            parts.push(heading + &group.table(self.objective).text() + &lines(&notes, ""));
        }
        let baseline = self.objective.baseline();
        let overall: Vec<String> =
            self.overall(baseline).iter().map(|(name, ratio)| format!("{name} {ratio:.2}")).collect();
        if self.has_overall() {
            parts.push(format!("Overall against {baseline} (geometric mean): {}\n", overall.join(", ")));
        }
        parts.extend(self.in_summed_seconds().map(|sentence| lines(&[sentence], "")));
        if !self.assumptions.is_empty() {
            parts.push(format!("Assumed:\n{}", lines(&self.assumptions, "- ")));
        }
        parts.push(lines(&[self.scoring()], ""));
        parts.join("\n")
    }

    /// A row for each group and strategy, with the field names of the JSON.
    pub fn csv(&self) -> String {
        let head = "group strategy cases finished score_s score_s_margin vs_category vs_category_margin saved_s \
                    saved_s_margin blocking pairs relocations gate_bays loading_bays p50_ms p99_ms register_s \
                    vs_practice vs_practice_margin saved_vs_practice_s saved_vs_practice_s_margin box_s rehandles_in_100 waiting_s";
        let mut table = Table::new(&head.split(' ').collect::<Vec<_>>(), 2);
        for (group, row) in self.groups.iter().flat_map(|group| group.rows.iter().map(move |row| (group, row))) {
            let mut cells =
                vec![group.name.clone(), row.strategy.to_string(), group.cases.to_string(), row.finished.to_string()];
            if let Some(s) = &row.scores {
                let split = |estimate: Option<Estimate>| [estimate.map(|e| e.mean), estimate.and_then(|e| e.margin)];
                let plain = [s.blocking, s.pairs, s.relocations, s.gate_bays, s.loading_bays, s.p50_ms, s.p99_ms];
                let estimates = [Some(s.score_s), s.vs_category, s.saved_s].into_iter().flat_map(split);
                let figures = estimates.chain(plain.map(Some)).chain([Some(s.register_s)]);
                let figures = figures.chain([s.vs_practice, s.saved_vs_practice_s].into_iter().flat_map(split));
                let figures = figures.chain([s.box_s, s.rehandles_in_100, s.waiting_s].map(Some));
                cells.extend(figures.map(|figure| figure.map(|figure| format!("{figure:.3}")).unwrap_or_default()));
            }
            table.rows.push(cells);
        }
        table.csv()
    }

    /// One page that needs no other file.
    pub fn html(&self) -> String {
        let mut page = Page::new("Stacking strategies compared");
        for sentence in self.in_summed_seconds().into_iter().chain([self.scoring()]) {
            page.paragraph(&sentence);
        }
        if self.has_overall() {
            page.heading("Overall").figures([self.overall_bars(), self.ratios().html()]);
        }
        self.groups.iter().for_each(|group| group.add_to(&mut page, self.objective));
        if !self.assumptions.is_empty() {
            page.heading("What was assumed").list(&self.assumptions);
        }
        page.heading("How to read this").list(&GLOSSARY).finish()
    }

    fn in_summed_seconds(&self) -> Option<String> {
        let (strategy, whole, avoidable) = self.summed().filter(|_| self.assumptions.is_empty())?;
        Some(format!(
            "In summed seconds, {strategy} saves {:.1}% of all the yard crane time of practice, and takes {avoidable:.2} of its avoidable time.",
            whole.percent()
        ))
    }

    /// Groups made under different assumptions are alternatives, and a mean over them would say nothing.
    fn has_overall(&self) -> bool {
        self.groups.len() > 1 && self.assumptions.is_empty() && self.overall(BASELINE).len() > 1
    }

    pub(super) fn scoring(&self) -> String {
        let terms = match self.objective {
            Objective::Crane => "rehandles, travel and waiting quay cranes, without the lifts that every box needs",
            Objective::Paper => "inverted pairs and for travel at the gate, as in the paper",
        };
        let effort =
            if self.effort < 1.0 { format!(" Searches ran at effort {}.", self.effort) } else { String::new() };
        format!("Scores are crane seconds for {terms}, so lower is better.{effort}")
    }

    fn overall_bars(&self) -> Html {
        let bar = |(strategy, ratio)| Bar {
            label: format!("{strategy}"),
            parts: vec![ratio],
            margin: None,
            note: format!("{ratio:.2}"),
        };
        let baseline = self.objective.baseline();
        let (title, unit) = (format!("Avoidable crane time against {baseline}"), "geometric mean of the ratios".into());
        Bars { title, unit, legend: Vec::new(), bars: self.overall(baseline).into_iter().map(bar).collect() }.figure()
    }

    fn ratios(&self) -> Table {
        let (mut table, baseline) = (Table::new(&["traffic"], 1), self.objective.baseline());
        let names =
            self.groups.iter().take(1).flat_map(|group| group.rivals(baseline)).map(|row| row.strategy.to_string());
        table.head.extend(names);
        for group in &self.groups {
            table.rows.push(
                [group.name.clone()].into_iter().chain(group.rivals(baseline).map(|row| row.ratio(baseline))).collect(),
            );
        }
        table
    }
}

impl Standing {
    /// A section of a page: the verdict, two plots and the table.
    pub fn add_to(&self, page: &mut Page, objective: Objective) {
        page.heading(&self.name).paragraph(&self.description());
        self.verdict(objective).inspect(|verdict| _ = page.verdict(verdict));
        page.figures([self.score_bars(objective), self.blocking_lines()]);
        page.table(&self.table(objective)).list(&self.notes());
    }

    fn rivals(&self, baseline: Strategy) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(move |row| row.strategy != baseline)
    }

    fn scored(&self) -> impl Iterator<Item = (&Row, &Scores)> {
        self.rows.iter().filter_map(|row| Some((row, row.scores.as_ref()?)))
    }

    pub(super) fn description(&self) -> String {
        match self.cases {
            1 => format!("{} One case of {:.0} boxes.", self.about, self.boxes),
            cases => format!("{} {cases} cases of about {:.0} boxes.", self.about, self.boxes),
        }
    }

    /// Of the first strategy, which is the one that the user asked about. Picking the winner would flatter it.
    fn verdict(&self, objective: Objective) -> Option<String> {
        let baseline = objective.baseline();
        let row = self.rivals(baseline).next()?;
        let (Some(ratio), Some(saved)) = row.scores.as_ref()?.against(baseline) else { return None };
        let (percent, minutes) = (100.0 * (1.0 - ratio.mean).abs(), saved.mean.abs() / 60.0);
        let way = if saved.mean < 0.0 { "more" } else { "less" };
        let amount =
            if minutes < 120.0 { format!("{minutes:.0} minutes") } else { format!("{:.1} hours", minutes / 60.0) };
        let each = if self.cases > 1 { " a case" } else { "" };
        let is_unsure = saved.margin.is_some_and(|margin| margin > saved.mean.abs());
        let doubt = if is_unsure { " With so few cases, that may be chance." } else { "" };
        Some(format!(
            "{} takes {percent:.0}% {way} avoidable crane time than {baseline}, a difference of {amount}{each}.{doubt}",
            row.strategy
        ))
    }

    pub(super) fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        for Row { strategy, failures, stuck, .. } in &self.rows {
            if let Some(first) = failures.first() {
                let (failed, cases) = (failures.len(), self.cases);
                notes
                    .push(format!("{strategy} did not finish {failed} of {cases}, which its row leaves out. {first}."));
            }
            if *stuck > 0 {
                notes
                    .push(format!("{strategy} had nowhere to dig in {stuck} of its load-outs, and set boxes outside."));
            }
        }
        let recorded: Vec<String> = self.reference_s.iter().map(|(name, score)| format!("{name} {score:.0}")).collect();
        notes.extend((!recorded.is_empty()).then(|| format!("Scores recorded in the files: {}.", recorded.join(", "))));
        notes
    }

    pub(super) fn table(&self, objective: Objective) -> Table {
        let rehandles = if objective == Objective::Paper { "pairs" } else { "blocking" };
        let head = ["strategy", "crane s", "vs category", rehandles, "relocations", "gate bays", "loading bays"];
        let of_ships: &[&str] =
            if objective == Objective::Paper { &[] } else { &["vs practice", "s a box", "rehandles in 100"] };
        let mut table = Table::new(&[&head[..], &["p50 ms", "p99 ms", "plan s"], of_ships].concat(), 1);
        for row in &self.rows {
            let mut cells = vec![row.strategy.to_string()];
            match &row.scores {
                None => cells.push("not finished".into()),
                Some(s) => {
                    let rehandles = if objective == Objective::Paper { s.pairs } else { s.blocking };
                    cells.extend([format!("{}", s.score_s), row.ratio(BASELINE)]);
                    cells.extend([rehandles, s.relocations].map(|mean| format!("{mean:.1}")));
                    cells.extend([s.gate_bays, s.loading_bays].map(|mean| format!("{mean:.0}")));
                    cells.extend([s.p50_ms, s.p99_ms, s.register_s].map(|time| format!("{time:.1}")));
                    let figures =
                        [row.ratio(PRACTICE), format!("{:.1}", s.box_s), format!("{:.1}", s.rehandles_in_100)];
                    cells.extend(figures.into_iter().take(of_ships.len()));
                }
            }
            table.rows.push(cells);
        }
        table
    }

    fn score_bars(&self, objective: Objective) -> Html {
        let legend: &[&str] = match objective {
            Objective::Crane => &["rehandles", "travel at the gate", "travel at loading", "waiting quay cranes"],
            Objective::Paper => &["inverted pairs", "travel at the gate"],
        };
        let bar = |(row, scores): (&Row, &Scores)| Bar {
            label: row.strategy.to_string(),
            parts: scores.parts_s.to_vec(),
            margin: scores.score_s.margin,
            note: format!("{:.0}", scores.score_s.mean),
        };
        let (legend, bars) = (legend.iter().map(|&name| name.into()).collect(), self.scored().map(bar).collect());
        Bars { title: "Where the crane's time goes".into(), unit: "crane seconds".into(), legend, bars }.figure()
    }

    fn blocking_lines(&self) -> Html {
        let series = |(row, Scores { blocking_curve: curve, .. }): (&Row, &Scores)| {
            let point =
                |(step, &mean)| (100.0 * step as f64 / (curve.len() - 1) as f64, Estimate { mean, margin: None });
            let points = curve.iter().enumerate().map(point).collect();
            Series { name: row.strategy.to_string(), pen: row.strategy as usize, points }
        };
        Lines {
            title: "Blocking boxes as the trucks come".into(),
            x_label: "% of arrivals".into(),
            y_label: "blocking boxes in the yard".into(),
            series: self.scored().map(series).collect(),
        }
        .figure()
    }
}

impl Row {
    fn ratio(&self, baseline: Strategy) -> String {
        match self.scores.as_ref().and_then(|scores| scores.against(baseline).0) {
            Some(_) if self.strategy == baseline => "1".into(),
            Some(ratio) => format!("{ratio:.2}"),
            None => "-".into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::testing::small_experiment;

    fn comparison() -> Comparison {
        small_experiment().run(&|_| {}).unwrap()
    }

    #[test]
    fn markup_in_a_users_text_stays_text_and_the_page_loads_nothing() {
        let (mut comparison, markup) = (comparison(), "<img src=x>\"");
        let group = &mut comparison.groups[0];
        (group.name, group.about, group.rows[0].failures) = (markup.into(), markup.into(), vec![markup.into()]);
        group.reference_s.insert(markup.into(), 1.0);
        comparison.groups.push(comparison.groups[0].clone());
        let with_overall = comparison.html();
        comparison.assumptions.push(markup.into());

        for page in [with_overall, comparison.html()] {
            assert!(page.contains("&lt;img src=x&gt;&quot;") && page.contains("<svg"));
            assert!(["<img", "<script", "<link", "://", "NaN"].iter().all(|foreign| !page.contains(foreign)));
        }
    }

    #[test]
    fn the_verdict_owns_up_to_a_loss_and_to_doubt() {
        let mut group = comparison().groups.remove(0);
        let scores = group.rows[0].scores.as_mut().unwrap();
        scores.vs_practice = Some(Estimate { mean: 1.25, margin: None });
        scores.saved_vs_practice_s = Some(Estimate { mean: -600.0, margin: Some(700.0) });

        assert_eq!(
            group.verdict(Objective::Crane).unwrap(),
            "best_fit takes 25% more avoidable crane time than practice, a difference of 10 minutes a case. \
             With so few cases, that may be chance."
        );
    }

    #[test]
    fn the_csv_has_a_figure_under_every_heading() {
        let csv = comparison().csv();
        let filled = |line: &str| line.split(',').filter(|cell| !cell.is_empty()).count();

        assert_eq!(csv.lines().map(filled).collect::<Vec<_>>(), [25, 25, 25, 25]);
    }
}
