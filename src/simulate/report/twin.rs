//! What a twin made of a log, for an operations manager.

use super::numbers::{grouped, percent};
use super::table::printable;
use super::{Page, Table};
use crate::planner::Strategy;
use crate::simulate::pilot::{Part, PerHundred};
use crate::simulate::trial::{Rival, TwinFindings, reading};

const SECONDS_AN_HOUR: f64 = 3600.0;

fn hours(seconds: f64) -> String {
    format!("{:.1}", seconds / SECONDS_AN_HOUR)
}

fn fewer(saved: f64, size: String, less: &str) -> String {
    format!("{size} {}", if saved < 0.0 { "more" } else { less })
}

impl TwinFindings {
    fn title(&self) -> &'static str {
        match self.rival {
            Rival::Terminal => "Against what your terminal did",
            Rival::Practice => "Against a well-run yard, since the log gives no slots",
        }
    }

    fn rival_name(&self) -> &'static str {
        if self.rival == Rival::Terminal { "yours" } else { "practice" }
    }

    fn scope(&self) -> String {
        let [first, last] = [self.report.first_at, self.report.last_at].map(|at| at.unwrap_or_default().date_naive());
        let [all, reported] = [self.moves, self.moves_reported].map(|moves| grouped(moves as f64));
        let of_all = if self.moves_reported < self.moves { format!(" of its {all}") } else { String::new() };
        let lines = [
            Some(format!("{}: {reported}{of_all} moves, from {first} to {last}.", self.file)),
            self.is_sample.then(|| {
                "To finish in minutes, this sample of its middle weeks was played. --whole-log plays them all.".into()
            }),
            (self.effort < 1.0).then(|| {
                format!(
                    "Searches ran at {} of the service's effort. --effort 1 runs them in full.",
                    percent(self.effort)
                )
            }),
            (self.strategy != Strategy::Lookahead)
                .then(|| format!("stackplan ran the strategy {}, and not its default.", self.strategy)),
        ];
        Vec::from_iter(lines.into_iter().flatten()).join(" ")
    }

    /// With no slots, the log's own relocations are all that it shows of what the terminal did.
    fn findings(&self) -> Vec<String> {
        let own = &self.report.stackplan;
        let in_100 = |relocations: f64| 100.0 * relocations / f64::from(own.boxes.max(1));
        let logged = (self.rival == Rival::Practice && self.logged_relocations > 0).then(|| {
            format!(
                "Your terminal moved boxes within the yard {:.0} times for 100 that came, and stackplan would have {:.0} times. \
                 Yours may include moves that no plan spares, such as to an inspection, and those of boxes that came earlier.",
                in_100(self.logged_relocations as f64),
                in_100(own.relocations.into())
            )
        });
        let mut findings = self.report.findings.clone();
        if self.rival == Rival::Practice {
            findings[0] = format!("Against a well-run yard (practice): {}", findings[0]);
        }
        logged.into_iter().chain(findings).collect()
    }

    /// Each is a title, a figure and a sentence.
    fn headlines(&self) -> Vec<[String; 3]> {
        let report = &self.report;
        let saved = report.saved;
        let rehandles = [report.stackplan, report.actual].map(|work| grouped(work.relocations.into()));
        let crane_hours = [report.stackplan, report.actual].map(|work| hours(work.crane_s));
        let whose = if self.rival == Rival::Terminal { "your" } else { "the well-run yard's" };
        let mut headlines = vec![
            [
                "Rehandles".into(),
                fewer(saved.relocations as f64, grouped(saved.relocations as f64), "fewer"),
                format!("That is {} against {whose} {}.", rehandles[0], rehandles[1]),
            ],
            [
                "Yard crane hours".into(),
                fewer(saved.crane_hours, format!("{:.1}", saved.crane_hours.abs()), "fewer"),
                format!(
                    "That is {} against {whose} {}, with the lifts that every box needs.",
                    crane_hours[0], crane_hours[1]
                ),
            ],
        ];
        headlines.extend(
            saved
                .money
                .map(|money| ["Money".into(), fewer(money, grouped(money), "less"), "That is at your rate.".into()]),
        );
        headlines
    }

    fn parts_table(&self, name: &str, parts: &[Part]) -> Table {
        let mut table = Table::new(&[name, "Boxes in"], 1);
        for title in ["Rehandles", "Avoidable hours"] {
            table.head.extend(["stackplan", self.rival_name()].map(|side| format!("{title}: {side}")));
        }
        for Part { name, actual, stackplan } in parts {
            let counts = [actual.boxes, stackplan.relocations, actual.relocations].map(|count| grouped(count.into()));
            let cells =
                [name.clone()].into_iter().chain(counts).chain([stackplan, actual].map(|work| hours(work.avoidable_s)));
            table.rows.push(cells.collect());
        }
        table
    }

    fn days_table(&self) -> Table {
        let head = [
            "Day",
            "In by road",
            "Discharged",
            "Loaded",
            "Out by road",
            "Rehandles for trucks",
            "For ships",
            "Others",
            "Fill",
        ];
        let mut table = Table::new(&head, 1);
        for day in &self.report.days {
            let causes = day.relocations;
            let counts = [
                day.received,
                day.discharged,
                day.loaded,
                day.delivered,
                causes.pickups,
                causes.loading,
                causes.housekeeping,
            ];
            let cells = [day.date.to_string()].into_iter().chain(counts.map(|count| grouped(count.into())));
            table.rows.push(cells.chain(day.fill.map(percent)).collect());
        }
        table
    }

    fn worth_table(&self) -> Option<Table> {
        let worth = self.worth.as_ref().filter(|worth| worth.as_told.is_some())?;
        let mut table = Table::new(&["stackplan, for 100 imports", "Rehandles", "Avoidable hours"], 1);
        let cases = [
            ("With no news of trucks", worth.as_told),
            ("With a window for each, booked before its discharge and kept", worth.with_windows),
            ("With any box of a bill for its truck", worth.with_any_of_bill),
        ];
        for (name, work) in cases {
            let row = |work: PerHundred| vec![name.into(), grouped(work.relocations), hours(work.avoidable_s)];
            table.rows.extend(work.map(row));
        }
        Some(table)
    }

    pub fn text(&self) -> String {
        let mut lines = vec![format!("{}. {}", self.title(), self.scope()), String::new()];
        lines.extend(self.findings());
        lines.extend(
            self.headlines().into_iter().map(|[title, figure, sentence]| format!("{title}: {figure}. {sentence}")),
        );
        let lead: String = lines.iter().map(|line| printable(line) + "\n").collect();
        let tables = [self.parts_table("Flow", &self.report.by_flow)].into_iter().chain(self.worth_table());
        let notes = reading::columns(&self.reading).into_iter().chain(self.assumptions.iter().cloned());
        let notes: String = notes.map(|line| format!("- {}\n", printable(&line))).collect();
        let parts = [lead]
            .into_iter()
            .chain(tables.map(|table| table.text()))
            .chain([format!("What the twin read and assumed:\n{notes}")]);
        Vec::from_iter(parts).join("\n")
    }

    pub fn add_to(&self, page: &mut Page) {
        let findings = self.findings();
        let report = &self.report;
        page.heading(self.title())
            .paragraph(&self.scope())
            .verdict(&findings[0])
            .headlines(&self.headlines())
            .list(&findings[1..]);
        page.heading("By flow").table(&self.parts_table("Flow", &report.by_flow));
        if let Some(table) = self.worth_table() {
            page.heading("What more news of pick-ups would be worth").table(&table);
        }
        page.heading("By call").table(&self.parts_table("Call", &report.by_call));
        page.heading("By day").table(&self.parts_table("Day", &report.by_day));
        if self.rival == Rival::Terminal {
            page.heading("By block").table(&self.parts_table("Block", &report.by_block));
            page.heading("Your yard, day by day").table(&self.days_table());
        }
        page.heading("What the twin read and assumed").list(&reading::columns(&self.reading)).list(&self.assumptions);
    }

    pub fn csv(&self) -> String {
        self.parts_table("Day", &self.report.by_day).csv()
    }
}
