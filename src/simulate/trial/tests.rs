use super::findings::Headroom;
use super::prepared::Prepared;
use super::*;
use crate::import::{GateLog, Options, read_gate_log};
use crate::planner::Strategy;
use crate::simulate::{Comparison, Experiment, Group, Objective};
use crate::yard::{Block, Invalid, Time};

#[derive(Clone)]
struct Logged {
    terms: Trial,
    log: GateLog,
}

impl Logged {
    fn prepare(&self) -> Result<Prepared<'_>, Invalid> {
        self.terms.prepare(&self.log)
    }
}

/// Each row is a voyage, the day of March on which it came, its port, and its further cells.
fn trial(headers: &str, rows: &[(&str, u32, &str, &str)]) -> Logged {
    let line = |(voyage, day, port, more): &(&str, u32, &str, &str)| {
        format!("{voyage},2026-03-{day:02},{port},20,9000,{more}\n")
    };
    let file = format!("Voyage,Arrived,POD,Size,Weight,{headers}\n{}", rows.iter().map(line).collect::<String>());
    let terms = Trial {
        file: "<b>log</b>.csv".into(),
        time_zone: chrono_tz::UTC,
        selection: Selection::default(),
        is_whole: false,
        block: None,
        blocks: None,
        crane: Crane::Rails,
        ports: Vec::new(),
        weight_class_limits_kg: None,
    };
    Logged { terms, log: read_gate_log(file.as_bytes(), &Options::default()).unwrap() }
}

fn plain(rows: &[(&str, u32, &str)]) -> Logged {
    trial("", &rows.iter().map(|&(voyage, day, port)| (voyage, day, port, "")).collect::<Vec<_>>())
}

fn booked(group: &Group) -> Vec<u32> {
    group.cases[0].1.calls.iter().map(|call| call.bookings.iter().map(|entry| entry.count).sum()).collect()
}

fn run(trial: &Logged) -> (Findings, Comparison) {
    let prepared = trial.prepare().unwrap();
    let (groups, assumptions) = (prepared.groups.clone(), prepared.assumptions.clone());
    let experiment = Experiment {
        groups,
        strategies: vec![Strategy::Category],
        objective: Objective::Crane,
        effort: 0.01,
        jobs: 1,
        spares_category: false,
        assumptions,
    };
    let comparison = experiment.run(&|_| {}).unwrap();
    (Findings::new(&prepared, &comparison), comparison)
}

#[test]
fn without_bookings_a_voyage_learns_only_from_one_of_its_service_that_has_left() {
    let log = plain(&[
        ("1", 1, "A"),
        ("1", 3, "A"),
        ("2", 2, "A"),
        ("2", 5, "A"),
        ("2", 6, "A"),
        ("3", 4, "A"),
        ("4", 9, "B"),
    ]);
    let Prepared { groups, assumptions, .. } = log.prepare().unwrap();

    assert_eq!((booked(&groups[0]), booked(&groups[1])), (vec![0, 2, 0, 0], vec![2, 1, 3, 1]));
    assert!(assumptions[1].contains("1 of 4 voyages"), "{assumptions:?}");
}

#[test]
fn a_voyage_that_skips_a_port_is_still_of_its_service_and_a_lone_port_is_pointed_out() {
    let log = plain(&[("1", 1, "A"), ("1", 1, "B"), ("1", 1, "C"), ("2", 8, "A"), ("2", 8, "B")]);
    let Prepared { groups, assumptions, .. } = log.prepare().unwrap();

    assert_eq!(booked(&groups[0]), [0, 2]);
    assert!(assumptions.last().unwrap().ends_with("misspelt: C."), "{assumptions:?}");
}

#[test]
fn a_stated_departure_and_order_of_ports_are_followed() {
    let mut log = trial("ETD", &[("1", 1, "A", "2026-03-07"), ("1", 2, "B", "")]);
    log.terms.ports = ["C", "B", "A"].map(|port| port.parse().unwrap()).into();
    let call = log.prepare().unwrap().groups[0].cases[0].1.calls[0].clone();
    assert_eq!(
        (call.departs_at, &call.rotation.ports[..]),
        ("2026-03-07T00:00:00Z".parse().unwrap(), &log.terms.ports[1..])
    );

    log.terms.ports.pop();
    assert!(log.prepare().err().unwrap().0.contains("boxes for A; add it"));
}

#[test]
fn the_yard_is_sized_from_the_peak_at_three_fills_unless_a_block_is_given() {
    let mut log = plain(&[("1", 1, "A"); 1080]);
    assert_eq!(log.prepare().unwrap().fills, [0.75, 0.75, 0.6, 0.9]);

    log.terms.block = Some(Block::plain(40, 6, 5));
    assert_eq!(log.prepare().unwrap().fills, [0.9, 0.9]);
    log.terms.block = Some(Block::plain(20, 6, 5));
    let refusal = log.prepare().err().unwrap().0;
    assert!(refusal.contains("1080 TEU") && refusal.contains("44x6x5"), "{refusal}");
}

#[test]
fn voyages_are_chosen_by_name_or_by_departure_and_a_sample_is_from_the_middle() {
    let log = plain(&[("1", 1, "A"), ("2", 8, "A"), ("3", 15, "A"), ("4", 22, "A"), ("5", 29, "A")]);
    let names = |selection: Selection| {
        let log = Logged { terms: Trial { selection, ..log.terms.clone() }, ..log.clone() };
        log.prepare().unwrap().played().iter().map(|voyage| voyage.visit.id.clone()).collect::<String>()
    };
    let day = |day: u32| format!("2026-03-{day:02}T00:00:00Z").parse::<Time>().ok();

    assert_eq!(names(Selection { from: day(8), before: day(22), names: Vec::new() }), "23");
    assert_eq!(names(Selection { names: vec!["5".into(), "1".into()], ..Selection::default() }), "15");
    assert_eq!(voyages::sample(&log.prepare().unwrap().voyages, 3), 1..4);
}

#[test]
fn load_times_are_the_loading_order_unless_all_are_the_ships_departure() {
    let first_slots = |minutes: [u32; 9]| {
        let times = minutes.map(|minute| format!("2026-03-09 08:{minute:02}"));
        let log = trial(
            "Time Out",
            &Vec::from_iter((0..9).map(|row| ("1", 1, if row == 0 { "A" } else { "B" }, &*times[row]))),
        );
        let voyage = log.prepare().unwrap().voyages.remove(0);
        (
            voyage.has_own_order,
            voyage.visit.stow_plan.unwrap().slots.iter().map(|slot| (slot.step, slot.count)).collect::<Vec<_>>(),
        )
    };

    assert_eq!(first_slots([9, 1, 2, 3, 4, 5, 6, 7, 8]), (true, vec![(1, 8), (2, 1)]));
    assert!(!first_slots([5; 9]).0);
}

#[test]
fn the_terminals_own_stacks_are_scored_and_the_report_says_what_that_hides() {
    let cells = [
        "A1-01-01-1,2026-03-09 08:01",
        "A1-01-01-2,2026-03-09 08:02",
        "A1-05-02-1,2026-03-09 08:03",
        "A1-05-02-2,2026-03-09 08:00",
    ];
    let (findings, comparison) = run(&trial("Position,Time Out", &cells.map(|cells| ("1", 1, "A", cells))));

    // Two bays at the gate, and three trips of two at loading.
    let actual = findings.actual.unwrap();
    assert_eq!((actual.rehandles_in_100, actual.avoidable_s), (25.0, (120.0 + 8.0 * 3.5) / 4.0));
    assert_eq!(findings.boxes_a_year, 4.0 * 365.0 / 7.0);
    let mut page = crate::simulate::report::Page::new("");
    findings.add_to(&mut page, &comparison);
    let page = page.finish();
    assert!(page.find("Your own stacks") < page.find("well-run yard") && page.contains("On the same voyages category"));
    assert!(page.contains("hides earlier rehandles") && page.contains("to gain") && page.contains("&lt;b&gt;log"));
    assert!(!page.contains("NaN") && !page.contains("<b>"));
}

#[test]
fn headroom_is_where_the_strategy_reaches_the_rehandles_of_practice() {
    let figures = |rehandles_in_100| {
        Some(Figures {
            boxes: 1,
            rehandles_in_100,
            avoidable_s: 0.0,
            crane_hours_a_year: 0.0,
            quay_waiting_hours_a_year: 0.0,
        })
    };
    let headroom = |usual, tight| {
        let fills = [(0.5, usual), (1.0, tight)].map(|(fill, ours)| AtFill {
            fill,
            strategy: figures(ours),
            practice: figures(4.0),
        });
        Headroom::of(&fills[0], &fills).map(|room| (room.fill, room.is_at_least))
    };

    assert_eq!(
        [headroom(2.0, 6.0), headroom(2.0, 3.0), headroom(5.0, 6.0)],
        [Some((0.75, false)), Some((1.0, true)), Some((0.5, false))]
    );
}

#[test]
fn a_log_by_the_hour_with_no_weights_is_played_with_one_class_and_a_step_an_hour_and_says_so() {
    let row = |serial: u32| format!("7E,2026-03-02 {:02}:00,RTM,40,2026-03-09 {:02}:00\n", 8 + serial % 6, serial / 15);
    let file = format!("Voyage,Arrived,POD,Size,Loaded\n{}", (0..60).map(row).collect::<String>());
    let log = read_gate_log(file.as_bytes(), &Options::default()).unwrap();
    let trial = Logged { log, ..plain(&[("1", 1, "A")]) };

    let prepared = trial.prepare().unwrap();

    let plan = prepared.voyages[0].visit.stow_plan.as_ref().unwrap();
    let slots =
        Vec::from_iter(plan.slots.iter().map(|slot| (slot.step, slot.count, slot.min_weight_kg, slot.max_weight_kg)));
    assert_eq!((slots, plan.step_s), (Vec::from_iter((1..=4).map(|step| (step, 15, None, None))), Some(3_600.0)));
    let said = prepared.assumptions.join(" ");
    assert!(said.contains("no weights") && said.contains("cut to the hour"), "{said}");
}
