//! Shifts under the job list and under first come, first served, side by side.

use serde::Serialize;

use super::play::Dispatch;
use super::report::{Page, Table};
use super::{Estimate, Group, Outcome, Rules, play};
use crate::planner::{Budget, Strategy};
use crate::yard::Invalid;

const NOTE: &str = "A truck waits from reaching the crane until the crane starts on its box. Busy means while a ship loads. \
                    Quay waiting is that of all the quay cranes together, in one case. A ± is a 95% confidence interval.";

#[derive(Debug, Clone, Serialize)]
pub struct Shifts {
    pub strategy: Strategy,
    pub rows: Vec<ShiftRow>,
}

/// Means over a group's cases.
#[derive(Debug, Clone, Serialize)]
pub struct ShiftRow {
    pub group: String,
    pub dispatch: Dispatch,
    pub truck_wait_s: f64,
    pub busy_truck_wait_s: f64,
    /// That, over the same under first come, first served.
    pub vs_first_come: Option<Estimate>,
    pub longest_truck_wait_s: f64,
    pub quay_wait_s: f64,
    pub relocations: f64,
    pub score_s: f64,
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    Estimate::of(&values.collect::<Vec<_>>()).map_or(0.0, |estimate| estimate.mean)
}

impl Shifts {
    pub fn play(groups: &[Group], strategy: Strategy, effort: f64) -> Result<Self, Invalid> {
        let (budget, mut rows) = (Budget { effort, ..Budget::FULL }, Vec::new());
        let busy = |outcome: &Outcome| {
            mean(outcome.truck_waits.iter().filter(|wait| wait.while_loading).map(|wait| wait.seconds))
        };
        for group in groups {
            let dispatches = [Dispatch::JobList, Dispatch::FirstComeFirstServed];
            let all = |dispatch| -> Result<Vec<Outcome>, Invalid> {
                let one = |(label, case): &(String, _)| {
                    play(case, &strategy, Rules { dispatch: Some(dispatch), ..Rules::default() }, &budget)
                        .map_err(|why| Invalid(format!("{label}: {why}")))
                };
                group.cases.iter().map(one).collect()
            };
            let (ours, theirs) = rayon::join(|| all(dispatches[0]), || all(dispatches[1]));
            let played = [ours?, theirs?];
            for (dispatch, cases) in dispatches.into_iter().zip(&played) {
                let trucks = || cases.iter().flat_map(|outcome| &outcome.truck_waits).map(|wait| wait.seconds);
                rows.push(ShiftRow {
                    group: group.name.clone(),
                    dispatch,
                    truck_wait_s: mean(trucks()),
                    busy_truck_wait_s: mean(cases.iter().map(busy)),
                    vs_first_come: Estimate::ratio(&Vec::from_iter(
                        cases.iter().map(busy).zip(played[1].iter().map(busy)),
                    )),
                    longest_truck_wait_s: trucks().fold(0.0, f64::max),
                    quay_wait_s: mean(cases.iter().map(Outcome::quay_wait_s)),
                    relocations: mean(cases.iter().map(|outcome| outcome.relocations.into())),
                    score_s: mean(cases.iter().map(|outcome| outcome.cost.total_s)),
                });
            }
        }
        Ok(Self { strategy, rows })
    }

    pub fn table(&self) -> Table {
        let head = [
            "traffic",
            "order",
            "truck wait s",
            "when busy",
            "vs first come",
            "longest",
            "quay wait s",
            "rehandles",
            "crane s",
        ];
        let cells = |row: &ShiftRow| {
            let order = if row.dispatch == Dispatch::JobList { "job list" } else { "first come" };
            let ratio = row
                .vs_first_come
                .filter(|_| row.dispatch == Dispatch::JobList)
                .map_or("-".into(), |ratio| format!("{ratio:.2}"));
            let [all, busy, longest, quay] =
                [row.truck_wait_s, row.busy_truck_wait_s, row.longest_truck_wait_s, row.quay_wait_s]
                    .map(|seconds| format!("{seconds:.0}"));
            vec![
                row.group.clone(),
                order.into(),
                all,
                busy,
                ratio,
                longest,
                quay,
                format!("{:.1}", row.relocations),
                format!("{:.0}", row.score_s),
            ]
        };
        Table { rows: self.rows.iter().map(cells).collect(), ..Table::new(&head, 2) }
    }

    pub fn text(&self) -> String {
        format!("{}\nStacked by {}. {NOTE}\n", self.table().text(), self.strategy)
    }

    pub fn html(&self) -> String {
        Page::new("Shifts against the clock").table(&self.table()).paragraph(NOTE).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::traffic::Ships;

    #[test]
    fn every_truck_is_served_once_and_the_job_list_keeps_them_waiting_less() {
        let case = Ships { boxes: 130..=130, ..Ships::SHIFT }.hurried("shift", 1, 12.0);
        let played = |dispatch| {
            let rules = Rules { dispatch: Some(dispatch), ..Rules::default() };
            play(&case, &Strategy::BestFit, rules, &Budget { effort: 0.02, ..Budget::FULL }).unwrap()
        };

        let [ours, theirs] = [Dispatch::JobList, Dispatch::FirstComeFirstServed].map(played);

        assert_eq!([ours.truck_waits.len(), theirs.truck_waits.len()], [case.boxes(); 2]);
        let cost = |outcome: &Outcome| {
            outcome.truck_waits.iter().map(|wait| wait.seconds).sum::<f64>() + outcome.cost.waiting_s
        };
        assert!(cost(&ours) < cost(&theirs), "{} {}", cost(&ours), cost(&theirs));
    }
}
