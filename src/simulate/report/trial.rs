//! The trial of a log, for an operations manager.

use super::findings::GLOSSARY;
use super::numbers::{grouped, percent};
use super::table::printable;
use super::{Html, Lines, Page, Series, Table};
use crate::planner::Strategy;
use crate::simulate::trial::{AtFill, Extent, Figures, Findings, reading};
use crate::simulate::{Comparison, Estimate, PRACTICE};

const ABOUT_POSITIONS: &str = "A last position hides earlier rehandles, so your true figures are higher. Where the log has load times, \
    your boxes load in just that order, while a strategy may choose among boxes that are alike.";
/// Under this share of all crane hours and so many rehandles in 100 boxes, a saving would not be noticed.
const LITTLE: (f64, f64) = (0.02, 1.0);

fn in_hours(hours: f64) -> String {
    let number = grouped(hours);
    format!("{number} {}", if number == "1" { "hour" } else { "hours" })
}

fn shown(figures: Option<Figures>, figure: fn(Figures) -> String) -> String {
    figures.map_or("-".into(), figure)
}

fn rehandles(figures: Figures) -> String {
    format!("{:.1}", figures.rehandles_in_100)
}

fn seconds(figures: Figures) -> String {
    format!("{:.1}", figures.avoidable_s)
}

impl std::fmt::Display for Extent {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (boxes, plural) = (grouped(self.boxes as f64), if self.voyages == 1 { "" } else { "s" });
        write!(
            f,
            "{boxes} export boxes on {} voyage{plural}, which came from {} to {}",
            self.voyages, self.from, self.until
        )
    }
}

impl AtFill {
    /// The hours a year that the strategy saves, and their share of all that `practice` takes.
    fn saving(&self) -> Option<(f64, f64)> {
        let [ours, theirs] = [self.strategy?, self.practice?].map(|figures| figures.crane_hours_a_year);
        Some((theirs - ours, (theirs - ours) / theirs))
    }

    fn saving_in_words(&self) -> Option<String> {
        let (hours, share) = self.saving()?;
        Some(format!(
            "{} {} ({:.1}%)",
            in_hours(hours),
            if hours < 0.0 { "more" } else { "fewer" },
            100.0 * share.abs()
        ))
    }
}

impl Findings {
    fn name(&self) -> String {
        if self.strategy == Strategy::Lookahead { "stackplan".into() } else { self.strategy.to_string() }
    }

    fn scope(&self, effort: f64) -> Vec<String> {
        let sample = || {
            format!(
                "To finish in minutes, a sample from the middle weeks was played: {}. --whole-log plays them all.",
                self.played
            )
        };
        let hurried =
            || format!("Searches ran at {} of the service's effort. --effort 1 runs them in full.", percent(effort));
        let lines = [
            Some(format!("{}: {}.", self.file, self.chosen)),
            (self.played.boxes < self.chosen.boxes).then(sample),
            (effort < 1.0).then(hurried),
        ];
        lines.into_iter().flatten().collect()
    }

    fn verdict(&self) -> String {
        let name = self.name();
        let (Some(ours), Some(theirs), Some((_, share))) =
            (self.usual.strategy, self.usual.practice, self.usual.saving())
        else {
            return format!(
                "{name} and practice were not both played to the end, so they cannot be compared. The appendix says why."
            );
        };
        let (spared, waiting) = (
            theirs.rehandles_in_100 - ours.rehandles_in_100,
            theirs.quay_waiting_hours_a_year - ours.quay_waiting_hours_a_year,
        );
        let judgement = match share {
            _ if share < 0.0 => {
                format!("There is no yard crane time to gain: {name} takes more than a well-run yard (practice).")
            }
            _ if share < LITTLE.0 && spared < LITTLE.1 => {
                format!(
                    "There is little to gain over a well-run yard (practice): {name} saves {:.1}% of the yard cranes' hours on these boxes.",
                    100.0 * share
                )
            }
            _ => format!(
                "Against a well-run yard (practice), {name} saves {:.1}% of the yard cranes' hours on these boxes.",
                100.0 * share
            ),
        };
        let way = if waiting < 0.0 { "more" } else { "less" };
        if waiting.abs() < 1.0 {
            judgement
        } else {
            format!("{judgement} Quay cranes wait {} a year {way} for the yard.", in_hours(waiting))
        }
    }

    /// Each is a title, a figure and a sentence.
    fn headlines(&self) -> Vec<[String; 3]> {
        let (Some(ours), Some(theirs), Some(saving)) =
            (self.usual.strategy, self.usual.practice, self.usual.saving_in_words())
        else {
            return Vec::new();
        };
        let name = self.name();
        let usual = percent(self.usual.fill);
        let blind = self
            .without_bookings
            .saving_in_words()
            .map_or(String::new(), |saving| format!(" With no bookings to go on: {saving}."));
        let (fuller, how) = match self
            .headroom
            .map(|room| (room, (100.0 * room.fill).round() - (100.0 * self.usual.fill).round()))
        {
            None => (
                "Not measured".into(),
                "No tighter yard was played to the end: this one was given, or is too small or too full.".into(),
            ),
            Some((_, points)) if points < 1.0 => (
                "No fuller".into(),
                format!("Above {usual} full, {name} has more rehandles than practice has at {usual}."),
            ),
            Some((room, points)) => (
                format!(
                    "{points:.0} point{}{}",
                    if points > 1.0 { "s" } else { "" },
                    if room.is_at_least { " or more" } else { "" }
                ),
                format!(
                    "At {} full, {name} has no more rehandles than practice has at {usual}. It is an estimate from three fills.",
                    percent(room.fill)
                ),
            ),
        };
        let (all_hours, boxes) = (grouped(theirs.crane_hours_a_year), grouped(self.boxes_a_year));
        vec![
            [
                "Rehandles in 100 boxes".into(),
                format!("{} against {}", rehandles(ours), rehandles(theirs)),
                format!("That is {name} against practice, in a yard that is {usual} full at its peak."),
            ],
            [
                "Yard crane hours a year".into(),
                saving,
                format!(
                    "Out of {all_hours} under practice, lifts included, at this log's rate of {boxes} export boxes a year.{blind}"
                ),
            ],
            ["Fuller, for the same rehandles".into(), fuller, how],
        ]
    }

    fn about_actual(&self) -> Option<String> {
        let actual = self.actual?;
        let ours = self.beside_actual.map(|ours| {
            format!(" On the same voyages {} would have needed {} and {}.", self.name(), rehandles(ours), seconds(ours))
        });
        Some(format!(
            "Your own stacks, by the last positions of {} of the {} boxes, need {} rehandles in 100 and {} avoidable seconds a box.{}",
            grouped(actual.boxes as f64),
            grouped(self.played.boxes as f64),
            rehandles(actual),
            seconds(actual),
            ours.unwrap_or_default()
        ))
    }

    fn fills_table(&self) -> Table {
        let head = [
            "Yard at its peak",
            "Strategy",
            "Rehandles in 100",
            "Avoidable s a box",
            "Crane hours a year",
            "Quay waiting, hours a year",
        ];
        let mut table = Table::new(&head, 2);
        let name = |at: &AtFill| match at.fill.total_cmp(&self.usual.fill) {
            _ if self.fills.len() == 1 => "",
            std::cmp::Ordering::Less => ", roomy",
            std::cmp::Ordering::Equal => ", usual",
            std::cmp::Ordering::Greater => ", tight",
        };
        for (at, name) in self.fills.iter().map(|at| (at, name(at))).chain([(&self.without_bookings, ", no bookings")])
        {
            for (strategy, figures) in [(self.name(), at.strategy), (PRACTICE.to_string(), at.practice)] {
                let mut row = vec![format!("{} full{name}", percent(at.fill)), strategy];
                row.extend(figures.map_or(vec!["not finished".into()], |own| {
                    vec![
                        rehandles(own),
                        seconds(own),
                        grouped(own.crane_hours_a_year),
                        grouped(own.quay_waiting_hours_a_year),
                    ]
                }));
                table.rows.push(row);
            }
        }
        table
    }

    fn fills_plot(&self, title: &str, figure: fn(Figures) -> f64) -> Html {
        let series = |(strategy, is_ours): (Strategy, bool)| {
            let point = |at: &AtFill| {
                Some((
                    (100.0 * at.fill).round(),
                    Estimate { mean: figure(if is_ours { at.strategy } else { at.practice }?), margin: None },
                ))
            };
            Series {
                name: if is_ours { self.name() } else { strategy.to_string() },
                pen: strategy as usize,
                points: self.fills.iter().filter_map(point).collect(),
            }
        };
        let series = [(self.strategy, true), (PRACTICE, false)].map(series).into();
        Lines { title: title.into(), x_label: "% full at the peak".into(), y_label: title.to_lowercase(), series }
            .figure()
    }

    fn voyages_table(&self) -> Table {
        let mut table = Table::new(&["Voyage", "Leaves", "Loading order", "Boxes"], 3);
        let names = [self.name(), PRACTICE.to_string(), "yours".into()];
        let columns = if self.actual.is_some() { 3 } else { 2 };
        for title in ["Rehandles in 100", "Avoidable s a box"] {
            table.head.extend(names[..columns].iter().map(|name| format!("{title}: {name}")));
        }
        for voyage in &self.voyages {
            let order = if voyage.has_own_order { "as logged" } else { "drawn" };
            let mut row =
                vec![voyage.name.clone(), voyage.departs.to_string(), order.into(), grouped(voyage.boxes as f64)];
            for figure in [rehandles, seconds] {
                row.extend(
                    [voyage.strategy, voyage.practice, voyage.actual][..columns]
                        .iter()
                        .map(|&figures| shown(figures, figure)),
                );
            }
            table.rows.push(row);
        }
        table
    }

    /// For a terminal, with the whole comparison after it.
    pub fn text(&self, comparison: &Comparison) -> String {
        let lines = |lines: Vec<String>, mark: &str| {
            lines.iter().map(|line| format!("{mark}{}\n", printable(line))).collect::<String>()
        };
        let mut lead = Vec::from_iter(self.about_actual().map(|about| format!("{about} {ABOUT_POSITIONS}")));
        lead.push(self.verdict());
        lead.extend(
            self.headlines().into_iter().map(|[title, figure, sentence]| format!("{title}: {figure}. {sentence}")),
        );
        let read = format!("How the file was read:\n{}", lines(reading::columns(&self.reading), "- "));
        [lines(self.scope(comparison.effort), ""), lines(lead, ""), self.fills_table().text(), read, comparison.text()]
            .join("\n")
    }

    pub fn add_to(&self, page: &mut Page, comparison: &Comparison) {
        page.heading("Your exports, in yards of several fills").paragraph(&self.scope(comparison.effort).join(" "));
        if let Some(about) = self.about_actual() {
            page.verdict(&about).paragraph(ABOUT_POSITIONS);
        }
        page.verdict(&self.verdict()).headlines(&self.headlines());
        page.paragraph(
            "A rehandle is a lift that only gets a box out of the way. Avoidable seconds are rehandles and crane travel, without \
             the two lifts that every box needs. All figures are simulated, and count only the export boxes.",
        );
        page.heading("Voyages")
            .table(&self.voyages_table())
            .heading("By how full the yard is")
            .table(&self.fills_table());
        if self.fills.len() > 1 {
            page.figures([
                self.fills_plot("Rehandles in 100 boxes", |figures| figures.rehandles_in_100),
                self.fills_plot("Avoidable seconds a box", |figures| figures.avoidable_s),
            ]);
        }
        let strategies: Vec<String> =
            comparison.groups[0].rows.iter().map(|row| format!("{}: {}", row.strategy, row.strategy.about())).collect();
        page.heading("The strategies").paragraph("stackplan is its default strategy, lookahead.").list(&strategies);
        page.heading("How the file was read")
            .list(&reading::columns(&self.reading))
            .heading("What was assumed")
            .list(&comparison.assumptions);
        page.heading("Appendix: all scores and timings").paragraph(&comparison.scoring());
        for group in &comparison.groups {
            page.paragraph(&format!("{}: {}", group.name, group.description()))
                .table(&group.table(comparison.objective))
                .list(&group.notes());
        }
        page.list(&GLOSSARY);
    }
}
