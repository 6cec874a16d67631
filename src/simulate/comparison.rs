//! What an experiment found. Its JSON form is the output of `simulate --format json`.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Case, Estimate, Objective, Outcome, Placed, Reference, Stopped};
use crate::planner::Strategy;
use crate::yard::{CraneWork, Rates, Slot, csv_text};

/// What every strategy is measured against: the simple rule, and a well-run yard.
pub const BASELINE: Strategy = Strategy::Category;
pub const PRACTICE: Strategy = Strategy::Practice;

/// Cases that are averaged together.
#[derive(Debug, Clone)]
pub struct Group {
    pub name: String,
    /// A sentence for the reader.
    pub about: String,
    /// Each with what names it in a message: a seed or a file.
    pub cases: Vec<(String, Case)>,
}

/// The steps in which `Scores::blocking_curve` follows the arrivals: enough for a smooth plot.
const CURVE_STEPS: usize = 100;

#[derive(Debug, Clone, Serialize)]
pub struct Comparison {
    pub objective: Objective,
    pub effort: f64,
    pub assumptions: Vec<String>,
    pub groups: Vec<Standing>,
}

/// The strategies on one group of cases.
#[derive(Debug, Clone, Serialize)]
pub struct Standing {
    pub name: String,
    pub about: String,
    pub cases: usize,
    /// In a case, on average.
    pub boxes: f64,
    /// The mean score of each `reference` that all the cases carry.
    pub reference_s: BTreeMap<String, f64>,
    pub rows: Vec<Row>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Row {
    pub strategy: Strategy,
    /// The cases that it played to the end. Only they are scored.
    pub finished: usize,
    /// Why it stopped in the others.
    pub failures: Vec<String>,
    /// Load-outs with nowhere in the block to dig, in all cases together.
    pub stuck: u32,
    /// By finished case: its name, and where each of its boxes was set down.
    #[serde(skip)]
    pub slots: Vec<(String, Vec<Placed>)>,
    /// The work for each call of those cases, by its id.
    #[serde(skip)]
    pub by_call: BTreeMap<String, CraneWork>,
    #[serde(flatten)]
    pub scores: Option<Scores>,
}

/// Means over the cases, apart from the timings.
#[derive(Debug, Clone, Serialize)]
pub struct Scores {
    pub score_s: Estimate,
    /// Over the cases that both finished.
    pub vs_category: Option<Estimate>,
    /// The baseline's score less this one, over the same cases.
    pub saved_s: Option<Estimate>,
    /// The same two against `practice`, and the ratio of loading and waiting alone. The paper's objective has none.
    pub vs_practice: Option<Estimate>,
    pub saved_vs_practice_s: Option<Estimate>,
    pub loading_vs_practice: Option<Estimate>,
    /// The share of `practice`'s whole yard crane time that it saves, with every lift counted and no second twice.
    pub whole_saved: Option<Estimate>,
    /// By case, beside those of `practice`: the score, and the whole time.
    #[serde(skip)]
    pub beside_practice: [Vec<(f64, f64)>; 2],
    /// The score for one box, and the relocations for a hundred.
    pub box_s: f64,
    pub rehandles_in_100: f64,
    /// Imports that are moved in idle time, which are no relocations.
    pub restacks_in_100: f64,
    pub waiting_s: f64,
    /// For a box at the gate, behind other trucks.
    pub truck_wait_s: f64,
    pub blocking: f64,
    pub pairs: f64,
    pub relocations: f64,
    pub gate_bays: f64,
    pub loading_bays: f64,
    /// Of all arrivals together.
    pub p50_ms: f64,
    pub p99_ms: f64,
    /// The slowest initial plan.
    pub register_s: f64,
    /// The score's parts: rehandles, travel for trucks, travel for ships, and waiting.
    #[serde(skip)]
    pub parts_s: [f64; 4],
    /// Blocking boxes in the yard, at even steps from no arrivals to all of them.
    #[serde(skip)]
    pub blocking_curve: Vec<f64>,
}

type Results = Vec<Result<Outcome, Stopped>>;

impl Comparison {
    /// A row for each box under each strategy. Boxes count from 1 in their order of arrival, and blocks from 0.
    pub fn slots_csv(&self) -> String {
        let mut csv = String::from("case,strategy,box,block,bay,row,tier\n");
        for Row { strategy, slots, .. } in self.groups.iter().flat_map(|group| &group.rows) {
            for (case, slots) in slots {
                for (Placed { block, slot: Slot { bay, row, tier } }, number) in slots.iter().zip(1..) {
                    csv += &format!("{},{strategy},{number},{block},{bay},{row},{tier}\n", csv_text(case));
                }
            }
        }
        csv
    }

    /// Of the first strategy against `practice`, in the summed seconds of all the cases: the share of the whole time
    /// that it saves, and its ratio of avoidable time.
    pub fn summed(&self) -> Option<(Strategy, Estimate, Estimate)> {
        let firsts = || self.groups.iter().filter_map(|group| group.rows.first()?.scores.as_ref());
        let [avoidable, whole] =
            [0, 1].map(|part| Vec::from_iter(firsts().flat_map(|own| own.beside_practice[part].clone())));
        Some((
            self.groups.first()?.rows.first()?.strategy,
            Estimate::share_saved(&whole)?,
            Estimate::ratio(&avoidable)?,
        ))
    }

    /// The geometric mean of each strategy's ratio to a baseline, if it has one in every group.
    pub fn overall(&self, baseline: Strategy) -> Vec<(Strategy, f64)> {
        let overall = |(place, row): (usize, &Row)| {
            let ratio = |group: &Standing| Some(group.rows[place].scores.as_ref()?.against(baseline).0?.mean.ln());
            let sum: f64 = self.groups.iter().map(ratio).sum::<Option<f64>>()?;
            Some((row.strategy, (sum / self.groups.len() as f64).exp()))
        };
        self.groups.iter().take(1).flat_map(|group| group.rows.iter().enumerate()).filter_map(overall).collect()
    }
}

impl Standing {
    /// Each strategy's results are in the order of the group's cases.
    pub(super) fn new(group: &Group, results: &[(Strategy, Results)], objective: Objective) -> Self {
        let cases: Vec<&Case> = group.cases.iter().map(|(_, case)| case).collect();
        let baselines = [BASELINE, PRACTICE].map(|baseline| {
            results.iter().find(|(strategy, _)| *strategy == baseline).map_or(&[][..], |found| &found.1)
        });
        let row = |(strategy, results): &(Strategy, Results)| {
            let failure = |((label, _), result): (&(String, Case), &Result<_, Stopped>)| {
                result.as_ref().err().map(|why| format!("{label}: {why}"))
            };
            Row {
                strategy: *strategy,
                finished: results.iter().flatten().count(),
                failures: group.cases.iter().zip(results).filter_map(failure).collect(),
                stuck: results.iter().flatten().map(|outcome| outcome.stuck).sum(),
                slots: group
                    .cases
                    .iter()
                    .zip(results)
                    .filter_map(|((label, _), result)| Some((label.clone(), result.as_ref().ok()?.slots.clone())))
                    .collect(),
                by_call: results.iter().flatten().flat_map(|outcome| outcome.by_call.clone()).collect(),
                scores: Scores::new(&cases, results, baselines, objective),
            }
        };
        let reference = |name: &String| {
            let score = |case: &&Case| {
                Some(match *case.reference.get(name)? {
                    Reference::Work(work) => objective.seconds(work, costs(case)),
                    Reference::Seconds { gate_s, loading_s, waiting_s } => {
                        gate_s + costs(case).loading_weight * (loading_s + waiting_s)
                    }
                    Reference::Score { score_s } => score_s,
                })
            };
            Some((name.clone(), cases.iter().map(score).sum::<Option<f64>>()? / cases.len() as f64))
        };
        Self {
            name: group.name.clone(),
            about: group.about.clone(),
            cases: cases.len(),
            boxes: cases.iter().map(|case| case.boxes()).sum::<usize>() as f64 / cases.len() as f64,
            reference_s: cases.iter().take(1).flat_map(|case| case.reference.keys()).filter_map(reference).collect(),
            rows: results.iter().map(row).collect(),
        }
    }
}

/// Where blocks differ in their costs, references and the score's parts are priced by the first.
fn costs(case: &Case) -> &Rates {
    &case.blocks[0].costs
}

impl Scores {
    /// The ratio to a baseline, and the seconds saved.
    pub fn against(&self, baseline: Strategy) -> (Option<Estimate>, Option<Estimate>) {
        if baseline == PRACTICE {
            (self.vs_practice, self.saved_vs_practice_s)
        } else {
            (self.vs_category, self.saved_s)
        }
    }

    fn new(
        cases: &[&Case],
        results: &Results,
        baselines: [&[Result<Outcome, Stopped>]; 2],
        objective: Objective,
    ) -> Option<Self> {
        let outcomes: Vec<&Outcome> = results.iter().flatten().collect();
        let score_s = Estimate::of(&outcomes.iter().map(|outcome| outcome.cost.total_s).collect::<Vec<_>>())?;
        let count = outcomes.len() as f64;
        let mean = |value: &dyn Fn(&Outcome) -> u32| outcomes.iter().map(|&o| f64::from(value(o))).sum::<f64>() / count;
        let exports_s = |outcome: &Outcome| outcome.cost.total_s - outcome.imports.parts_s.iter().sum::<f64>();
        let of_exports = |case: &Case, outcome: &Outcome| match objective {
            Objective::Crane => costs(case).parts_s(CraneWork { blocking: outcome.relocations, ..outcome.cost }),
            Objective::Paper => {
                let gate_s = objective.seconds(CraneWork { pairs: 0, ..outcome.cost }, costs(case));
                [exports_s(outcome) - gate_s, gate_s, 0.0, 0.0]
            }
        };
        let parts = |case: &Case, outcome: &Outcome| -> [f64; 4] {
            let exports = of_exports(case, outcome);
            std::array::from_fn(|part| exports[part] + outcome.imports.parts_s[part])
        };
        let relocations = mean(&|outcome| outcome.relocations + outcome.imports.relocations);
        let finished = || cases.iter().zip(results).filter_map(|(case, result)| Some((*case, result.as_ref().ok()?)));
        let paired = |baseline: &[Result<Outcome, Stopped>],
                      seconds: &dyn Fn(&Case, &Outcome) -> f64|
         -> Vec<(f64, f64)> {
            let pairs = cases.iter().zip(results.iter().zip(baseline));
            pairs
                .filter_map(|(case, (a, b))| Some((seconds(case, a.as_ref().ok()?), seconds(case, b.as_ref().ok()?))))
                .collect()
        };
        let [category, practice] = baselines.map(|baseline| paired(baseline, &|_, outcome| outcome.cost.total_s));
        let whole = paired(baselines[1], &|case, outcome| {
            let [rehandles_s, _, loading_s, waiting_s] = of_exports(case, outcome);
            let rates = costs(case);
            let weighted_s = (rehandles_s + loading_s) * (1.0 - 1.0 / rates.loading_weight.max(f64::EPSILON));
            exports_s(outcome) - waiting_s - weighted_s
                + outcome.imports.plain_s
                + 2.0 * rates.rehandle_s * case.boxes() as f64
        });
        let saved =
            |pairs: &[(f64, f64)]| Estimate::of(&pairs.iter().map(|(ours, theirs)| theirs - ours).collect::<Vec<_>>());
        let boxes = finished().map(|(case, _)| case.boxes()).sum::<usize>().max(1) as f64 / count;
        let mut waits: Vec<f64> = outcomes.iter().flat_map(|outcome| &outcome.arrival_s).copied().collect();
        waits.sort_by(f64::total_cmp);
        let wait_ms = |percent: usize| 1e3 * waits.get(waits.len() * percent / 100).unwrap_or(&0.0);
        let blocking_at = |step: usize, outcome: &Outcome| {
            let come = &outcome.blocking_after[..outcome.blocking_after.len() * step / CURVE_STEPS];
            come.last().copied().unwrap_or(0)
        };
        Some(Self {
            score_s,
            vs_category: Estimate::ratio(&category),
            saved_s: saved(&category),
            vs_practice: Estimate::ratio(&practice),
            saved_vs_practice_s: saved(&practice),
            loading_vs_practice: Estimate::ratio(&paired(baselines[1], &|case, outcome| {
                outcome.cost.total_s - parts(case, outcome)[1]
            })),
            whole_saved: Estimate::share_saved(&whole),
            beside_practice: [practice, whole],
            box_s: score_s.mean / boxes,
            rehandles_in_100: 100.0 * relocations / boxes,
            restacks_in_100: 100.0 * mean(&|outcome| outcome.imports.restacks) / boxes,
            waiting_s: outcomes.iter().map(|outcome| outcome.cost.waiting_s).sum::<f64>() / count,
            truck_wait_s: outcomes
                .iter()
                .flat_map(|outcome| &outcome.truck_waits)
                .map(|wait| wait.seconds)
                .sum::<f64>()
                / count
                / boxes,
            blocking: mean(&|outcome| outcome.cost.blocking),
            pairs: mean(&|outcome| outcome.cost.pairs),
            relocations,
            gate_bays: mean(&|outcome| outcome.cost.gate_bays),
            loading_bays: mean(&|outcome| outcome.cost.loading_bays),
            p50_ms: wait_ms(50),
            p99_ms: wait_ms(99),
            register_s: outcomes.iter().flat_map(|outcome| &outcome.register_s).copied().fold(0.0, f64::max),
            parts_s: std::array::from_fn(|part| {
                finished().map(|(case, outcome)| parts(case, outcome)[part]).sum::<f64>() / count
            }),
            blocking_curve: (0..=CURVE_STEPS).map(|step| mean(&|outcome| blocking_at(step, outcome))).collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::Experiment;
    use crate::simulate::testing::{small_case, small_experiment};

    #[test]
    fn the_whole_time_counts_each_lift_and_no_second_twice_and_practice_saves_none_of_its_own() {
        let mut case = Case::from_json(&small_case().to_string()).unwrap();
        case.blocks[0].costs.loading_weight = 2.0;
        let group = Group { name: String::new(), about: String::new(), cases: vec![(String::new(), case)] };
        let played = |relocations: u32| {
            let cost = CraneWork {
                gate_bays: 5,
                loading_bays: 10,
                waiting_s: 7.0,
                blocking: relocations,
                ..CraneWork::default()
            };
            vec![Ok(Outcome { cost: cost.priced(costs(&group.cases[0].1)), relocations, ..Outcome::default() })]
        };

        let standing =
            Standing::new(&group, &[(Strategy::BestFit, played(0)), (PRACTICE, played(1))], Objective::Crane);

        let saved = |row: &Row| row.scores.as_ref().unwrap().whole_saved.unwrap().mean;
        assert_eq!(Vec::from_iter(standing.rows.iter().map(saved)), [120.0 / (6.0 * 120.0 + 30.0 + 120.0), 0.0]);
    }

    #[test]
    fn a_scores_parts_add_up_and_its_saving_matches_its_ratio() {
        for objective in [Objective::Crane, Objective::Paper] {
            let comparison = Experiment { objective, ..small_experiment() }.run(&|_| {}).unwrap();
            let [ours, baseline] = [0, 1].map(|row| comparison.groups[0].rows[row].scores.clone().unwrap());
            let ratio = comparison.overall(BASELINE)[0].1;

            assert!((ours.parts_s.iter().sum::<f64>() - ours.score_s.mean).abs() < 1e-6);
            assert!((ours.saved_s.unwrap().mean - (1.0 - ratio) * baseline.score_s.mean).abs() < 1e-6);
            assert_eq!(ours.blocking_curve.last(), Some(&ours.blocking));
        }
    }
}
