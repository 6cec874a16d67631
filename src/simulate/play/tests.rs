use std::sync::Mutex;

use serde_json::{Value, json};

use super::*;
use crate::planner::{
    Answer, BlockInput, Chosen, Incoming, NoRoom, Placement, Plan, Problem, Proposal, Situation, Strategy,
};
use crate::simulate::testing::small_case;
use crate::simulate::traffic::{Cut, Ships};
use crate::yard::{CraneRoute, CraneWork};

/// Fills the last stack that takes a box, and keeps what it was told.
#[derive(Default)]
struct FarEnd {
    told: Mutex<Vec<(Situation, Vec<Incoming>)>>,
}

impl Planner for FarEnd {
    fn propose(&self, _: &Problem, _: Option<&Plan>, _: &Budget) -> Proposal {
        unreachable!("it answers by itself")
    }

    fn plan_among(&self, inputs: &[BlockInput], _: &Budget) -> Vec<Plan> {
        self.told.lock().unwrap().push((inputs[0].situation.clone(), Vec::new()));
        vec![Plan::default()]
    }

    fn receive_among(&self, inputs: &[BlockInput], _: &Budget) -> Chosen {
        let BlockInput { situation, boxes, .. } = inputs[0];
        self.told.lock().unwrap().push((situation.clone(), boxes.to_vec()));
        let (mut yard, mut placements) = (situation.yard.clone(), Vec::new());
        for &Incoming { unit, .. } in boxes {
            let stack = yard.stacks().rfind(|&stack| yard.accepts(unit.cargo, stack));
            let slot = yard.put(stack.ok_or(vec![(0, NoRoom { id: unit.id, objections: Vec::new() })])?, unit);
            placements.push(Placement { id: unit.id, slot, reason: String::new() });
        }
        let route = CraneRoute::through(situation.yard.crane, placements.iter().map(|placed| placed.slot.bay));
        Ok((0, Answer { placements, route, plan: Plan::default(), capped: false, is_fallback: false }))
    }
}

fn played(file: &Value, planner: &dyn Planner, objective: Objective) -> Result<Outcome, Stopped> {
    play(&Case::from_json(&file.to_string()).unwrap(), planner, objective, &Budget::FULL)
}

fn told(file: &Value) -> Vec<(Situation, Vec<Incoming>)> {
    let planner = FarEnd::default();
    played(file, &planner, Objective::Crane).unwrap();
    planner.told.into_inner().unwrap()
}

fn due(situation: &Situation) -> Vec<u32> {
    situation.calls.iter().flat_map(|call| &call.bookings).map(|booking| booking.expected.due).collect()
}

/// The small case's arrivals as boxes `A`, `B` and `C`, with `C` on a call that leaves a day before the others'.
fn two_calls() -> Value {
    let mut file = small_case();
    let call = |bookings: &Value, day: u32| {
        json!({"service": "S", "ports": ["SGSIN", "NLRTM"], "weight_class_limits_kg": [15000], "bookings": [bookings],
               "opens_at": "2026-03-01T00:00:00Z", "departs_at": format!("2026-03-0{day}T00:00:00Z")})
    };
    file["calls"] = json!({"EARLY": call(&file["bookings"][1], 4), "LATE": call(&file["bookings"][0], 5)});
    (file["call"], file["bookings"]) = (Value::Null, json!([]));
    (file["arrivals"][0]["call"], file["arrivals"][1]["call"]) = (json!("LATE"), json!("EARLY"));
    file["arrivals"][0]["containers"] = json!([{"number": "A"}, {"number": "B"}]);
    file["arrivals"][1]["containers"] = json!([{"number": "C"}]);
    file
}

fn changed(mut file: Value, at: &str, mut change: Value) -> Value {
    change["at"] = json!(format!("2026-03-02T{at}:00Z"));
    file["changes"] = json!([change]);
    file
}

#[test]
fn the_score_is_blocking_and_all_travel_or_else_pairs_and_gate_travel() {
    let outcome = |objective| played(&small_case(), &FarEnd::default(), objective).unwrap();
    let crane = outcome(Objective::Crane);

    let CraneWork { blocking, pairs, gate_bays, loading_bays, total_s, .. } = crane.cost;
    assert_eq!((blocking, pairs, gate_bays, loading_bays, total_s), (1, 2, 2, 3, 130.0));
    assert_eq!((crane.blocking_after, crane.relocations, crane.arrival_s.len()), (vec![0, 1], 1, 2));
    assert_eq!(outcome(Objective::Paper).cost.total_s, 244.0);
}

#[test]
fn the_planner_sees_the_arriving_boxes_counted_but_not_yet_standing() {
    let told = told(&small_case());
    let seen = |(situation, _): &(Situation, _)| (due(situation), situation.yard.all_boxes().count());

    assert_eq!(told.iter().map(seen).collect::<Vec<_>>(), [(vec![2, 1], 0), (vec![0, 1], 0), (vec![0, 0], 2)]);
    assert_eq!((told[0].0.now, told[2].0.calls[0].conduct.kept), (None, 3.0));
}

#[test]
fn a_box_counts_against_the_entry_that_fits_best_and_beyond_the_count_is_a_walk_in() {
    let mut file = small_case();
    file["bookings"][1]["reference"] = json!("FAR");
    file["arrivals"][0]["containers"] = json!([{"port": "SGSIN"}]);
    file["arrivals"][1] = json!({"booking": "FAR", "arrived_at": "2026-03-02T09:00:00Z", "containers": [{}, {}, {}]});
    let told = told(&file);

    assert_eq!(due(&told[1].0), [2, 0]);
    assert_eq!(due(&told[2].0), [0, 0]);
    assert_eq!(told[2].0.calls[0].conduct.walk_ins, 1.0);
}

#[test]
fn a_call_that_has_left_is_history_for_the_next_of_its_service() {
    let mut file = two_calls();
    file["arrivals"][0]["arrived_at"] = json!("2026-03-04T12:00:00Z");
    let (last, _) = told(&file).pop().unwrap();

    assert_eq!((last.calls.len(), last.calls[0].call_order, last.calls[0].habits.past_calls()), (1, 1, 1));
    assert_eq!(last.yard.all_boxes().count(), 0);
}

#[test]
fn a_block_that_is_too_small_stops_the_case_unless_another_has_room() {
    let mut file = small_case();
    file["block"] = json!({"bays": 1, "rows": 1, "tiers": 2});
    let stopped = played(&file, &Strategy::Category, Objective::Crane);
    assert!(matches!(stopped, Err(Stopped::NoRoom { free_teu: 0, .. })), "{stopped:?}");

    (file["blocks"], file["block"]) = (json!([file["block"], file["block"]]), Value::Null);
    assert_eq!(played(&file, &Strategy::Category, Objective::Crane).unwrap().blocking_after, [0, 0]);
}

#[test]
fn each_change_costs_what_it_does_to_the_stack() {
    let blocking = |file: &Value| played(file, &FarEnd::default(), Objective::Crane).unwrap().cost.blocking;
    let changes = [
        (two_calls(), json!({"kind": "delay", "call": "EARLY", "departs_at": "2026-03-06T00:00:00Z"}), 1),
        (two_calls(), json!({"kind": "roll", "container": "C", "to": "LATE"}), 1),
        (two_calls(), json!({"kind": "cancel", "call": "EARLY", "roll_to": "LATE"}), 1),
        (two_calls(), json!({"kind": "cancel", "call": "EARLY"}), 0),
        (two_calls(), json!({"kind": "reweigh", "container": "A", "weight_kg": 20000}), 1),
        (two_calls(), json!({"kind": "take_out", "container": "B"}), 1),
        (small_case(), json!({"kind": "rotate", "call": "V", "ports": ["NLRTM", "SGSIN"]}), 0),
    ];
    assert_eq!([blocking(&two_calls()), blocking(&small_case())], [0, 1]);
    for (file, change, expected) in changes {
        assert_eq!(blocking(&changed(file, "10:00", change.clone())), expected, "{change}");
    }
}

#[test]
fn an_amendment_keeps_what_has_come() {
    let mut entry = small_case()["bookings"][0].clone();
    entry["count"] = json!(5);
    let told = told(&changed(small_case(), "08:30", json!({"kind": "amend", "call": "V", "entry": entry})));

    assert_eq!(due(&told.last().unwrap().0), [3, 0]);
}

#[test]
fn a_misplaced_box_stands_beside_its_slot_and_only_empty_ground_closes() {
    let yard = |change| told(&changed(two_calls(), "08:30", change)).pop().unwrap().0.yard;
    let misplaced = yard(json!({"kind": "misplace", "container": "B"}));
    let closed = yard(json!({"kind": "close", "block": 0, "bays": [2, 3]}));

    assert_eq!([0, 1, 2].map(|stack| misplaced.boxes(stack).len()), [0, 1, 1]);
    assert_eq!([0, 1, 2].map(|stack| closed.is_closed(stack)), [false, true, false]);
}

#[test]
fn a_change_to_a_box_that_is_not_there_yet_is_refused() {
    let file = changed(two_calls(), "08:30", json!({"kind": "take_out", "container": "C"}));
    let refusal = played(&file, &FarEnd::default(), Objective::Crane).unwrap_err().to_string();

    assert!(refusal.starts_with("changes[0]: box \"C\" is not in the yard"), "{refusal}");
}

#[test]
fn a_load_out_with_nowhere_to_dig_is_counted_and_the_case_goes_on() {
    let mut file = small_case();
    file["block"]["bays"] = json!(1);
    let outcome = played(&file, &FarEnd::default(), Objective::Crane).unwrap();

    assert_eq!((outcome.stuck, outcome.relocations), (1, 1));
}

#[test]
fn many_small_blocks_keep_pairs_of_bays_for_every_booked_length() {
    let case = Ships::large(400, Cut::Bays(2), 0.8).generate("pairs", 1);

    for strategy in [Strategy::Category, Strategy::BestFit] {
        let outcome = play(&case, &strategy, Objective::Crane, &Budget { effort: 0.001, ..Budget::FULL });
        assert_eq!(outcome.err(), None, "{strategy}");
    }
}

#[test]
fn a_simple_terminal_system_digs_where_the_loader_would_have_chosen_another_box() {
    let truck = |minute: u32, port: &str| {
        let containers = [json!({"port": port, "length_ft": 20, "weight_kg": 9000})];
        json!({"call": "V1", "arrived_at": format!("2026-03-02T08:0{minute}:00Z"), "containers": containers})
    };
    // The far bay gets SGSIN under NLRTM, and the near one, where the crane stands, another NLRTM.
    let slots =
        ["NLRTM", "SGSIN", "NLRTM"].into_iter().zip(1..).map(|(port, step)| json!({"step": step, "port": port}));
    let call = json!({"opens_at": "2026-03-01T00:00:00Z", "departs_at": "2026-03-09T00:00:00Z",
        "ports": ["SGSIN", "NLRTM"], "weight_class_limits_kg": [], "bookings": [],
        "stow_plan": {"slots": Vec::from_iter(slots)}});
    let relocations = |sequence: bool| {
        let file = json!({"block": {"bays": 2, "rows": 1, "tiers": 2}, "calls": {"V1": call}, "sequence": sequence,
            "arrivals": [truck(1, "SGSIN"), truck(2, "NLRTM"), truck(3, "NLRTM")]});
        played(&file, &FarEnd::default(), Objective::Crane).unwrap().relocations
    };

    assert_eq!([relocations(false), relocations(true)], [0, 1]);
}

#[test]
fn one_run_gives_the_score_and_the_waiting_and_cranes_that_confirm_come_to_the_same() {
    let mut file = small_case();
    file["call"]["quay_cranes"] = json!(2);
    file["call"]["stow_plan"] = json!({"step_s": 100, "slots": [{"step": 1, "count": 3}]});
    let case = Case::from_json(&file.to_string()).unwrap();
    for dispatch in [None, Some(Dispatch::JobList)] {
        let outcome = play(&case, &FarEnd::default(), Rules { dispatch, ..Rules::default() }, &Budget::FULL).unwrap();

        // The first truck's second box waits for two bays and a lift, and two quay cranes wait for three lifts.
        assert_eq!(Vec::from_iter(outcome.truck_waits.iter().map(|wait| wait.seconds)), [0.0, 124.0, 0.0]);
        assert_eq!((outcome.cost.waiting_s, outcome.cost.total_s), (520.0, 524.0));
    }
}

#[test]
fn cranes_that_confirm_their_jobs_play_changes_and_restacking_too() {
    let mut file = changed(two_calls(), "10:00", json!({"kind": "take_out", "container": "B"}));
    file["restack_s"] = json!(3600);
    let case = Case::from_json(&file.to_string()).unwrap();
    let played =
        |dispatch| play(&case, &FarEnd::default(), Rules { dispatch, ..Rules::default() }, &Budget::FULL).unwrap();

    let [at_once, confirmed] = [None, Some(Dispatch::JobList)].map(played);

    assert_eq!((confirmed.relocations, confirmed.cost.total_s), (1, at_once.cost.total_s));
}

/// Three imports on two stacks, which leave in the order in which they came.
fn three_imports(any_of_bill: bool) -> Case {
    let event =
        |hour: u32, kind: &str, id: u32| json!({"at": format!("2026-03-02T{hour:02}:00:00Z"), "kind": kind, "box": id});
    let one = |id| json!({"id": id, "length_ft": 20, "bill": "B"});
    let file = json!({
        "block": {"bays": 1, "rows": 2, "tiers": 2, "costs": {"loading_weight": 2}},
        "ships": {"S": [one(1), one(2), one(3)]},
        "any_of_bill": any_of_bill,
        "events": [{"at": "2026-03-02T00:00:00Z", "kind": "list", "ship": "S"}, event(1, "discharge", 1), event(2, "discharge", 2),
            event(3, "discharge", 3), event(9, "pickup", 1), event(10, "pickup", 2), event(11, "pickup", 3)]
    });
    Case::from_json(&file.to_string()).unwrap()
}

#[test]
fn an_import_costs_its_rehandles_and_none_if_its_truck_takes_any_box() {
    for strategy in Strategy::ALL {
        let [named, any] = [false, true]
            .map(|any_of_bill| play(&three_imports(any_of_bill), &strategy, Objective::Crane, &Budget::FULL).unwrap());

        assert!(named.imports.relocations > 0, "{strategy}");
        assert_eq!(named.cost.total_s, 120.0 * f64::from(named.imports.relocations));
        assert_eq!((any.imports.relocations, any.cost.total_s, any.slots.len()), (0, 0.0, 3));
    }
}

#[test]
fn a_pick_up_before_its_discharge_is_refused_with_its_place() {
    let mut case = three_imports(false);
    case.imports.events[4].at = case.imports.events[0].at;

    assert_eq!(case.check().unwrap_err().0, "events[4]: box 1 is not in the yard then");
}
