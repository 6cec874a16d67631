use proptest::prelude::*;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::forecast::{Dwell, Random, Signs, Stay, Window};
use crate::yard::testing::{seeded, stack_at};
use crate::yard::{Bay, Block, Cargo, Length, Lift, Priority, Purpose, Rates, Unit, Yard};

fn due(hours: f64) -> Leaving {
    let stay = Stay::booked(Window { from: hours, until: hours + 1.0 });
    Leaving { stay, bill: None, ship: None, any_of_bill: false, is_export: false }
}

fn unit(id: usize, length: Length) -> Unit {
    Unit { id: id as u32, cargo: Cargo::plain(length), priority: Priority::UNKNOWN }
}

/// Short boxes in these bays and rows, with their places here as their ids.
fn block<'a>(layout: Block, spots: &[(u16, u16)], leaving: &'a [Leaving]) -> ImportBlock<'a> {
    let mut yard = Yard::new(layout);
    for (id, &(bay, row)) in spots.iter().enumerate() {
        yard.put(stack_at(&yard, bay, row), unit(id, Length::Twenty));
    }
    ImportBlock { yard, leaving, backlog_s: 0.0, exports_due: 0 }
}

fn for_each_rule(check: impl Fn(&dyn Rule, bool)) {
    let dwell = Dwell::default();
    for is_forecast in [true, false] {
        check(&*rule(is_forecast, Prospect { dwell: &dwell, now: 0.0, coming: &[], due: [0.0; 2] }), is_forecast);
    }
}

fn slot_for(rule: &dyn Rule, block: ImportBlock) -> (u16, u16) {
    let last = unit(block.leaving.len() - 1, Length::Twenty);
    let slot = discharge(rule, &[block], &[vec![last]], [0.0; 2]).unwrap().lifts[0].ends()[1].unwrap();
    (slot.bay.0, slot.row.0)
}

#[test]
fn a_box_in_the_way_goes_on_one_that_leaves_after_it() {
    let leaving = [due(0.0), due(20.0), due(5.0), due(40.0)];
    for_each_rule(|rule, _| {
        let block = block(Block::plain(1, 3, 4), &[(1, 1), (1, 1), (1, 2), (1, 3)], &leaving);

        let lifts = pick_up(rule, &[block], &[(0, 0)]).unwrap().lifts;

        assert!(matches!(lifts[..], [Lift::Relocate { id: 1, to, .. }, Lift::Load { id: 0, .. }] if to.row.0 == 3));
    });
}

#[test]
fn out_of_time_the_first_pair_that_is_tried_is_cleared() {
    let leaving = [due(10.0), due(20.0), due(30.0)];
    let layout = Block { one_length_per_bay: true, ..Block::plain(4, 2, 3) };
    for_each_rule(|rule, _| {
        let moves = [false, true].map(|is_out_of_time| {
            let mut block = block(layout.clone(), &[(1, 1), (1, 2), (3, 1)], &leaving);
            clear_pair(rule, &mut block, Length::Forty, 600.0, &|| is_out_of_time).unwrap().lifts.len()
        });

        assert_eq!(moves, [1, 2]);
    });
}

#[test]
fn the_reefers_bays_are_left_alone_while_there_is_other_room() {
    let leaving = [due(30.0), due(20.0), due(60.0)];
    for_each_rule(|rule, _| {
        let layout = Block { reefer_bays: Some(vec![Bay(1)]), ..Block::plain(3, 1, 4) };

        assert_ne!(slot_for(rule, block(layout, &[(2, 1), (3, 1)], &leaving)).0, 1);
    });
}

#[test]
fn only_the_forecast_tells_a_bill_that_has_begun_to_leave_from_one_that_has_not() {
    let dwell = Dwell::default();
    let open = |bill_began| Leaving { stay: dwell.stay(&Signs { bill_began, ..Signs::default() }), ..due(0.0) };
    let leaving = [open(Some(0.0)), open(None), open(None)];
    for_each_rule(|rule, is_forecast| {
        let row = slot_for(rule, block(Block::plain(1, 2, 5), &[(1, 1), (1, 2)], &leaving)).1;

        assert_eq!(row, if is_forecast { 2 } else { 1 });
    });
}

#[test]
fn a_crane_that_would_keep_the_quay_waiting_loses_the_box_to_another() {
    let leaving = [due(30.0)];
    for_each_rule(|rule, _| {
        let idle = block(Block::plain(2, 2, 3), &[], &leaving);
        let behind = ImportBlock { backlog_s: 1_500.0, ..idle.clone() };
        let units = vec![vec![unit(0, Length::Twenty)]; 2];

        assert_eq!(discharge(rule, &[behind, idle], &units, [0.0; 2]).unwrap().block, 1);
    });
}

/// Makes the lifts, each of which must take a top box and set it down legally.
fn carry_out(yard: &mut Yard, lifts: &[Lift], lengths: &[Length]) {
    for lift in lifts {
        let [from, to] = lift.ends().map(|slot| slot.map(|slot| yard.stack_at(slot.spot()).unwrap()));
        let own = unit(lift.id() as usize, lengths[lift.id() as usize]);
        assert!(from.is_none_or(|from| yard.take(from) == Some(own)), "{lift:?} lifts a buried box");
        if let Some(to) = to {
            assert_eq!(yard.objection(own.cargo, to, Purpose::Dig), None);
            assert_eq!(Some(yard.put(to, own)), lift.ends()[1]);
        }
        yard.crane = lift.bays()[1];
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn every_move_is_legal_and_a_restack_keeps_to_its_budget(seed: u64, budget_s in 0.0..2_000.0) {
        let random = &mut Random::seed_from_u64(seed);
        let leaving = Vec::from_iter((0..40).map(|_| due(random.random_range(0.0..48.0))));
        let lengths = Vec::from_iter((0..40).map(|_| if random.random_bool(0.5) { Length::Forty } else { Length::Twenty }));
        let costs = Rates { idle_weight: 0.2, start_s: 40.0, ..Rates::default() };
        for_each_rule(|rule, _| {
            let mut own = block(Block { costs, one_length_per_bay: true, ..Block::plain(12, 3, 4) }, &[], &leaving);
            for (id, &length) in lengths.iter().enumerate() {
                let work = discharge(rule, &[own.clone()], &[vec![unit(id, length)]], [0.0; 2]).unwrap();
                carry_out(&mut own.yard, &work.lifts, &lengths);
            }
            let lifts = Vec::from_iter(restack(rule, own.clone(), budget_s, &|| false).into_iter().flat_map(|one| one.lifts));
            assert!(costs.busy_s(own.yard.crane, &lifts) <= budget_s);
            carry_out(&mut own.yard, &lifts, &lengths);
            for id in 0..40 {
                let work = pick_up(rule, &[own.clone()], &[(0, id)]).unwrap();
                carry_out(&mut own.yard, &work.lifts, &lengths);
            }
            assert_eq!(own.yard.all_boxes().count(), 0);
        });
    }
}
