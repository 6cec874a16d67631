use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;
use crate::simulate::{Case, Objective, play};
use crate::yard::CraneWork;

const SMALL: Batches = Batches { customers: 12, boxes: 1..=7, runs: 1, unpunctual: 6, past_calls: 4 };
const QUICK: Budget = Budget { effort: 0.01, ..Budget::FULL };

fn customers_in_order(case: &Case) -> Vec<String> {
    let entry = |reference: &String| case.calls[0].bookings.iter().find(|entry| entry.reference == *reference);
    case.arrivals
        .iter()
        .map(|arrival| entry(arrival.booking.as_ref().unwrap()).unwrap().customer.clone().unwrap())
        .collect()
}

#[test]
fn each_week_is_the_last_past_call_of_the_next() {
    let cases = weeks::consecutive(&SMALL, 3, 1);

    assert_eq!(cases.iter().map(|case| case.history.len()).collect::<Vec<_>>(), [4, 5, 6]);
    for pair in cases.windows(2) {
        let remembered = pair[1].history.last().unwrap().arrivals.iter().map(|arrival| arrival.customer.clone());
        assert_eq!(customers_in_order(&pair[0]), remembered.collect::<Vec<_>>());
        assert_eq!((pair[0].check(), pair[0].boxes()), (Ok(()), pair[1].boxes()));
    }
}

#[test]
fn sharing_the_initial_plan_changes_no_score() {
    let case = SMALL.generate(2);
    let strategies = [Strategy::Paper, Strategy::Reserving, Strategy::Static, Strategy::Greedy, Strategy::Category];
    for game in game::play_each(&case, &strategies, &QUICK).unwrap() {
        assert_eq!(game.cost, play(&case, &game.strategy, Objective::Paper, &QUICK).unwrap().cost);
        assert!(game.pairs_after.is_sorted() && game.pairs_after.len() == 1 + case.arrivals.len());
    }
}

#[test]
fn the_weeks_of_a_repeat_count_as_one_value() {
    let game = |strategy, total_s| Game {
        strategy,
        cost: CraneWork { total_s, ..CraneWork::default() },
        pairs_after: vec![0],
    };
    let week = |paper_s| vec![game(Strategy::Paper, paper_s), game(Strategy::Static, 80.0)];
    let setting = Setting::new("any".into(), &SMALL, &[vec![week(10.0), week(30.0)], vec![week(0.0), week(40.0)]]);

    assert_eq!(setting.scores[0].score_s.to_string(), "20 ± 0");
    assert_eq!(
        setting.scores.iter().map(|score| Some(score.paper_ratio?.mean)).collect::<Vec<_>>(),
        [None, Some(0.25)]
    );
}

#[test]
fn the_preset_reports_every_experiment_in_every_format() {
    let (preset, ended) = (PaperPreset { seeds: vec![1], effort: QUICK.effort }, AtomicUsize::new(0));
    let foreign = Batches { customers: 18, boxes: 1..=3, past_calls: 2, ..SMALL };
    let routes = [("foreign", foreign), ("mixed", SMALL), ("domestic", SMALL)];
    let results = preset.run_on(&routes, &|| _ = ended.fetch_add(1, Ordering::Relaxed)).unwrap();
    let (json, csv) = (serde_json::to_value(&results).unwrap(), results.csv());

    assert_eq!(ended.into_inner(), preset.cases());
    assert_eq!(results.unpunctual[5].scores, results.runs[1].scores, "both are 16 customers in two runs");
    assert_eq!(results.html().matches("<figure>").count(), 12);
    assert_eq!(results.text().matches("\nMeasured: ").count(), 5);
    let score_s = json["routes"][2]["scores"][1]["score_s"]["mean"].as_f64().unwrap();
    assert!(csv.contains(&format!("\nroutes,domestic,reserving,score_s,,{score_s:.3},\n")));
    let pairs = &json["annealing"]["pairs"][0]["cost"];
    assert!(csv.contains(&format!("\nannealing,pairs,paper,cost,0,{pairs}.000,\n")));
}
