//! A fleet of cranes that are posted anew for each shift: by the outlook's proposal, and by two simpler rules.

use rayon::prelude::*;
use serde::Serialize;

use super::play::{Dispatch, FleetRules, Spreading, play_watched};
use super::report::{Page, Table};
use super::{Case, Estimate, Group, Outcome, Rules};
use crate::planner::{Budget, Strategy};
use crate::terminal::BlockRecord;
use crate::yard::{Invalid, Time};

const NOTE: &str = "Cranes are posted for each shift of eight hours. Under every rule, an idle one is also sent where work has \
                    waited five minutes with no crane. Changing block takes 20 minutes. Waiting is that of all the trucks and of all \
                    the quay cranes in one case. A ± is a 95% confidence interval.";
const HOUR_S: f64 = 3600.0;

#[derive(Debug, Clone, Serialize)]
pub struct Fleets {
    pub strategy: Strategy,
    pub rows: Vec<FleetRow>,
}

/// Means over a group's cases.
#[derive(Debug, Clone, Serialize)]
pub struct FleetRow {
    pub group: String,
    pub spreading: Spreading,
    pub cranes: f64,
    pub blocks: f64,
    pub truck_wait_hours: f64,
    pub quay_wait_hours: f64,
    /// Both together, over the same under the even spread.
    pub vs_even: Option<Estimate>,
    /// Of one truck: the mean, and the wait that one in twenty has or exceeds.
    pub truck_wait_s: f64,
    pub long_truck_wait_s: f64,
    pub crane_moves: f64,
}

fn truck_hours(outcome: &Outcome) -> f64 {
    outcome.truck_waits.iter().map(|wait| wait.seconds).sum::<f64>() / HOUR_S
}

fn all_hours(outcome: &Outcome) -> f64 {
    truck_hours(outcome) + outcome.quay_wait_s() / HOUR_S
}

/// Two for every three blocks, unless the number is `given`.
fn cranes_for(case: &Case, given: Option<u16>) -> Result<u16, Invalid> {
    let cranes = given.unwrap_or((2 * case.blocks.len()).div_ceil(3) as u16);
    let each =
        case.blocks.iter().map(|block| BlockRecord::new("", block.clone(), Time::default()).room_for_cranes()).min();
    let room = usize::from(each.unwrap_or(0)) * case.blocks.len();
    if usize::from(cranes) > room {
        return Err(Invalid(format!("its blocks have room for {room} cranes; give no more")));
    }
    Ok(cranes)
}

impl Fleets {
    pub const SPREADINGS: [Spreading; 3] = [Spreading::Proposal, Spreading::Even, Spreading::Busiest];

    /// Calls `progress` after each arrival.
    pub fn play(
        groups: &[Group],
        cranes: Option<u16>,
        strategy: Strategy,
        effort: f64,
        progress: &(dyn Fn() + Sync),
    ) -> Result<Self, Invalid> {
        let mut rows = Vec::new();
        for group in groups {
            let play_all = |&spreading: &Spreading| {
                let one = |(label, case): &(String, Case)| {
                    let labelled = |why: &dyn std::fmt::Display| Invalid(format!("{label}: {why}"));
                    let fleet =
                        FleetRules { cranes: cranes_for(case, cranes).map_err(|why| labelled(&why))?, spreading };
                    let rules = Rules { dispatch: Some(Dispatch::JobList), fleet: Some(fleet), ..Rules::default() };
                    play_watched(case, &strategy, rules, &Budget { effort, ..Budget::FULL }, progress)
                        .map_err(|why| labelled(&why))
                };
                group.cases.par_iter().map(one).collect::<Result<Vec<Outcome>, Invalid>>()
            };
            let played = Self::SPREADINGS.par_iter().map(play_all).collect::<Result<Vec<_>, _>>()?;
            let of_cases = |figure: &dyn Fn(&Case) -> f64| {
                group.cases.iter().map(|(_, case)| figure(case)).sum::<f64>() / group.cases.len() as f64
            };
            for (spreading, cases) in Self::SPREADINGS.into_iter().zip(&played) {
                let mean = |figure: fn(&Outcome) -> f64| cases.iter().map(figure).sum::<f64>() / cases.len() as f64;
                let mut waits =
                    Vec::from_iter(cases.iter().flat_map(|outcome| &outcome.truck_waits).map(|wait| wait.seconds));
                waits.sort_by(f64::total_cmp);
                rows.push(FleetRow {
                    group: group.name.clone(),
                    spreading,
                    cranes: of_cases(&|case| cranes_for(case, cranes).unwrap_or(0).into()),
                    blocks: of_cases(&|case| case.blocks.len() as f64),
                    truck_wait_hours: mean(truck_hours),
                    quay_wait_hours: mean(Outcome::quay_wait_s) / HOUR_S,
                    vs_even: Estimate::ratio(&Vec::from_iter(
                        cases.iter().map(all_hours).zip(played[1].iter().map(all_hours)),
                    )),
                    truck_wait_s: Estimate::of(&waits).map_or(0.0, |waits| waits.mean),
                    long_truck_wait_s: waits.get(waits.len() * 19 / 20).copied().unwrap_or(0.0),
                    crane_moves: mean(|outcome| outcome.crane_moves.into()),
                });
            }
        }
        Ok(Self { strategy, rows })
    }

    pub fn table(&self) -> Table {
        let head = [
            "traffic",
            "posted by",
            "cranes",
            "blocks",
            "trucks wait h",
            "quay waits h",
            "vs even",
            "a truck s",
            "1 in 20 s",
            "moves",
        ];
        let cells = |row: &FleetRow| {
            let ratio = row
                .vs_even
                .filter(|_| row.spreading != Spreading::Even)
                .map_or("-".into(), |ratio| format!("{ratio:.2}"));
            let whole = |figure: f64| format!("{figure:.0}");
            let mut cells = vec![row.group.clone(), format!("{:?}", row.spreading).to_lowercase()];
            cells.extend([row.cranes, row.blocks, row.truck_wait_hours, row.quay_wait_hours].map(whole));
            cells.push(ratio);
            cells.extend([row.truck_wait_s, row.long_truck_wait_s, row.crane_moves].map(whole));
            cells
        };
        Table { rows: self.rows.iter().map(cells).collect(), ..Table::new(&head, 2) }
    }

    pub fn text(&self) -> String {
        format!("{}\nStacked by {}. {NOTE}\n", self.table().text(), self.strategy)
    }

    pub fn html(&self) -> String {
        Page::new("A fleet of cranes against the clock").table(&self.table()).paragraph(NOTE).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::traffic::Ships;

    #[test]
    fn with_fewer_cranes_than_blocks_every_truck_is_served_and_the_proposal_beats_taking_turns() {
        let case = Ships { boxes: 60..=60, ..Ships::SHIFT }.hurried("shift", 1, 6.0);
        let trucks = case.boxes() as f64;
        let groups = [Group { name: "small".into(), about: String::new(), cases: vec![("one".into(), case)] }];

        let rows = Fleets::play(&groups, Some(2), Strategy::Category, 0.01, &|| {}).unwrap().rows;

        assert!(
            rows.iter().all(|row| (row.truck_wait_hours * HOUR_S / row.truck_wait_s - trucks).abs() < 0.01),
            "{rows:?}"
        );
        assert!(
            rows[0].vs_even.unwrap().mean < 1.0 && rows[1].vs_even.unwrap().mean == 1.0 && rows[1].crane_moves > 0.0,
            "{rows:?}"
        );
    }
}
