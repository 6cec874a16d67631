use chrono::TimeDelta;
use rand::{RngExt, SeedableRng};
use uuid::Uuid;

use super::report::Verdict;
use super::*;
use crate::forecast::{PastVisit, Random};
use crate::planner::{Budget, Strategy};
use crate::simulate::play::Player;
use crate::simulate::{Past, Visit};
use crate::terminal::*;
use crate::yard::{Block, Cargo, ContainerNumber, Length, LiftKind, LoadingOrder, Rotation, Time, Weight};

const QUICK: Budget = Budget { effort: 0.0, ..Budget::FULL };

fn at(hours: i64) -> Time {
    "2026-03-02T00:00:00Z".parse::<Time>().unwrap() + TimeDelta::hours(hours)
}

fn number(id: i64) -> ContainerNumber {
    format!("TSTU{id:07}").parse().unwrap()
}

/// A yard in which stackplan is in charge, and all that a twin would be told of it.
struct Leader {
    terminal: Terminal,
    news: Vec<News>,
}

impl Leader {
    fn change<T>(&mut self, change: impl FnOnce(&mut Terminal) -> Result<T>) {
        let old = self.terminal.clone();
        change(&mut self.terminal).unwrap();
        let finished = self.terminal.finish().unwrap();
        self.news.extend(News::between([&old, &self.terminal], &finished.lifts));
        for request in self.terminal.to_plan(&finished.to_replan).unwrap() {
            self.terminal.adopt_plans(&request, request.plans_of(&request.strategy, &QUICK)).unwrap();
        }
        let mut player = Player::of(std::mem::take(&mut self.terminal), Past::default(), &QUICK);
        player.finish().unwrap();
        self.terminal = player.terminal;
    }

    /// Five days of imports on bills in one block, and of one ship's exports in another.
    fn week(strategy: Strategy) -> Vec<News> {
        let random = &mut Random::seed_from_u64(1);
        let mut leader = Self { terminal: Terminal::default(), news: Vec::new() };
        for id in ["E", "I"] {
            let layout = Block::plain(6, 4, 4);
            leader.terminal.blocks.insert(id.into(), BlockState::new(BlockRecord::new(id, layout.clone(), at(0))));
            leader.change(|terminal| terminal.put_block(id, layout, Some(strategy)));
        }
        let ports = ["SGSIN", "NLRTM"].map(|port| port.parse().unwrap());
        let rotation = Rotation { ports: ports.to_vec(), weight_class_limits_kg: Vec::new() };
        let visit = Visit {
            loading_order: LoadingOrder::ByPort,
            ..Visit::new("V".into(), "S".into(), [at(0), at(121)], rotation)
        };
        let cargo = Cargo::plain(Length::Twenty);
        let terms =
            ports.clone().map(|port| Terms { count: 30, ..Terms::new(port.to_string(), port, cargo, Weight::USUAL) });
        leader.change(|terminal| {
            terminal.put_call(visit.record(1, vec!["E".into()]), Default::default(), Some(terms.to_vec()))
        });
        let declared =
            |id| Declared { number: number(id), booking: None, port: None, weight: None, stated: cargo.into() };
        for hour in 0..120 {
            let particulars = Particulars {
                bill: Some(format!("B{}", hour / 4)),
                any_of_bill: Some(hour / 4 % 2 == 0),
                ..Particulars::default()
            };
            let boxes = [Listed { declared: declared(hour), particulars, onward_call: None }];
            let request = Discharging { id: Uuid::nil(), call: None, at: at(hour), boxes: &boxes };
            leader.change(|terminal| {
                let entries = terminal.identify_discharged(&request, &mut Vec::new())?;
                terminal.discharge(&request, &entries, &["I".into()], &Known::default())
            });
            let here = Vec::from_iter(leader.terminal.containers_in("I").cloned());
            if here.len() > 50 {
                let one = &here[random.random_range(0..here.len())];
                let wanted = match one.papers().bill.clone().filter(|_| one.papers().any_of_bill) {
                    Some(bill) => Wanted::Bill { bill, length: None },
                    None => Wanted::Container { number: one.number.clone(), bill: None },
                };
                let request = Collecting { id: Uuid::nil(), wanted, at: at(hour), plate: None };
                leader.change(|terminal| terminal.pick_up(&request, terminal.pickup_moves(&request, &QUICK)?));
            }
            let truck = Truck {
                id: Uuid::nil(),
                call: "V".into(),
                booking: Some(ports[random.random_range(0..2)].to_string()),
                at: at(hour),
                received_at: at(hour),
                plate: None,
                boxes: vec![declared(1000 + hour)],
                papers: Default::default(),
            };
            let ask = |request: &PlanRequest| (request.put_to(&strategy, &QUICK), Search::FULL);
            if hour % 3 == 0 {
                leader.change(|terminal| terminal.arrive(&truck, &Known::default(), ask));
            }
        }
        leader.change(|terminal| {
            terminal.load_out("V", Loading::default(), &mut terminal.work_list("V", Loading::default(), &QUICK)?)
        });
        leader.news
    }
}

fn report(news: &[News], heard: &Heard) -> PilotReport {
    let mut ledger = Ledger::new(chrono_tz::UTC, Default::default());
    for one in news {
        let News::Lift(lift) = one else { continue };
        ledger.add(Side::Actual, Lifted { is_played: heard.played.contains(&lift.lifted.id), ..lift.lifted.clone() });
    }
    heard.lifts.iter().for_each(|lifted| ledger.add(Side::Twin, lifted.clone()));
    ledger.report(ReportTerms { rate: Some(100.0), ..ReportTerms::default() })
}

fn under(strategy: Strategy, news: &[News]) -> Vec<News> {
    let own = |one: &News| match one.clone() {
        News::Block { id, layout, .. } => News::Block { id, layout, strategy },
        other => other,
    };
    news.iter().map(own).collect()
}

#[test]
fn a_strategy_against_itself_saves_nothing() {
    for strategy in [Strategy::Practice, Strategy::Lookahead] {
        let news = Leader::week(strategy);

        let report = report(&news, &Twin::default().hear(news.clone(), &QUICK));

        assert_eq!((report.stackplan, report.unplayed, report.verdict), (report.actual, 0, Verdict::NoDifference));
        assert!(report.actual.relocations > 0 && report.played == 270, "{report:?}");
    }
}

#[test]
fn the_report_says_so_where_the_twin_does_better_or_worse() {
    let saved = |real, own| {
        let news = under(own, &Leader::week(real));
        report(&news, &Twin::default().hear(news.clone(), &QUICK))
    };

    // The trucks come at random, which misleads a forecast that has no history.
    let [better, worse] =
        [saved(Strategy::Lookahead, Strategy::Practice), saved(Strategy::Practice, Strategy::Lookahead)];

    assert!(better.saved.crane_hours > 0.0 && worse.saved.crane_hours < 0.0, "{better:?} {worse:?}");
    assert_eq!(better.saved.money, Some(100.0 * better.saved.crane_hours));
    assert!(worse.findings.iter().any(|finding| finding.starts_with("On imports stackplan does worse")), "{worse:?}");
    let by_flow: f64 = better.by_flow.iter().map(|part| part.stackplan.avoidable_s).sum();
    assert_eq!(by_flow, better.stackplan.avoidable_s);
}

#[test]
fn a_twin_that_is_stored_after_each_news_does_as_one_that_never_is() {
    let news = under(Strategy::Lookahead, &Leader::week(Strategy::BestFit));
    let mut stored = Twin::default();
    let mut lifts = Vec::new();

    for one in news.clone() {
        lifts.extend(stored.hear([one], &QUICK).lifts);
        stored = serde_json::from_str(&serde_json::to_string(&stored).unwrap()).unwrap();
    }

    let plain = |lifts: Vec<Lifted>| Vec::from_iter(lifts.into_iter().map(|one| Lifted { id: Uuid::nil(), ..one }));
    assert_eq!(plain(lifts), plain(Twin::default().hear(news, &QUICK).lifts));
}

#[test]
fn a_ship_that_is_still_loading_counts_the_same_on_both_sides() {
    let mut news = under(Strategy::Lookahead, &Leader::week(Strategy::BestFit));
    news.truncate(news.len() - 5);

    let report = report(&news, &Twin::default().hear(news.clone(), &QUICK));

    let ship = &report.by_call[0];
    assert!(ship.actual.boxes_out > 0 && report.unplayed == ship.actual.boxes_out, "{report:?}");
    assert_eq!(
        (ship.stackplan.boxes_out, ship.stackplan.relocations),
        (ship.actual.boxes_out, ship.actual.relocations)
    );
}

#[test]
fn the_digging_for_a_lift_that_the_twin_has_not_played_is_not_saved() {
    let news = Leader::week(Strategy::Practice);
    let relocation = |one: &News| match one {
        News::Lift(lift) if lift.lifted.kind == LiftKind::Relocate => Some(lift.lifted.id),
        _ => None,
    };

    let report = report(&news, &Heard { played: news.iter().filter_map(relocation).collect(), ..Heard::default() });

    assert!(report.actual.relocations > 0 && report.stackplan == report.actual, "{report:?}");
}

#[test]
fn windows_and_any_box_of_a_bill_are_each_worth_rehandles_and_a_few_boxes_tell_nothing() {
    let random = &mut Random::seed_from_u64(2);
    let mut stay = |id: i64| {
        let visit = PastVisit {
            bill: Some(format!("B{}", id / 6)),
            discharged_at: at(id / 20),
            left_at: Some(at(random.random_range(24..200))),
            ..PastVisit::default()
        };
        EndedStay { visit, length_ft: Length::Forty, any_of_bill: false }
    };
    let stays = Vec::from_iter((0..120).map(&mut stay));

    let worth = Worth::of(&stays, &Block::plain(20, 6, 5), &QUICK);

    let [told, windows, any] =
        [worth.as_told, worth.with_windows, worth.with_any_of_bill].map(|work| work.unwrap().relocations);
    assert!(windows < 0.7 * told && any < 0.7 * told, "{worth:?}");
    assert!(Worth::of(&stays[..50], &Block::plain(20, 6, 5), &QUICK).as_told.is_none());
}
