use proptest::prelude::*;

use super::oracle::{block, fewest_relocations, least_travel, real_yard, yard};
use super::*;
use crate::yard::testing::seeded;
use crate::yard::{Bay, Rates};

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn a_small_bay_takes_the_fewest_relocations_and_is_stuck_only_if_there_is_no_way(yard in yard(block(1, 3, 4), 13)) {
        let relocations = audited_plan(&yard).ok().map(|load_out| load_out.work.blocking as usize);

        prop_assert_eq!(relocations, fewest_relocations(&yard));
    }

    #[test]
    fn travel_is_the_least_possible_when_nothing_blocks(
        places in proptest::collection::vec(proptest::option::of(0..4u16), 10),
        crane in 1..=10u16,
    ) {
        let boxes: Vec<_> = places.into_iter().map(|place| place.map(loads)).collect();
        let mut yard = yard_of(Block::plain(10, 1, 1), &boxes.iter().map(Option::as_slice).collect::<Vec<_>>());
        yard.crane = Bay(crane);

        prop_assert_eq!(audited_plan(&yard).unwrap().work.loading_bays, least_travel(&yard));
    }

    #[test]
    fn a_crowded_block_gets_legal_moves_or_names_a_box_where_it_stands(yard in yard(block(5, 3, 3), 40)) {
        if let Err(Stuck { id, slot }) = audited_plan(&yard) {
            let stack = yard.boxes(yard.stack_at(slot.spot()).unwrap());
            prop_assert_eq!(stack[usize::from(slot.tier.0 - 1)].id, id);
        }
    }

    #[test]
    fn digging_by_the_clock_is_legal_and_with_both_searches_never_slower(
        yard in yard((block(6, 3, 3), any::<bool>(), 0..2u8).prop_map(|(block, one_length_per_bay, tyres)| {
            let costs = Rates { start_s: 40.0 * f64::from(tyres), row_s: 1.2, ..block.costs };
            Block { one_length_per_bay, costs, ..block }
        }), 36)
    ) {
        let seconds = |load_out: Result<LoadOut, Stuck>| load_out.map_or(f64::INFINITY, |made| yard.block().costs.busy_s(yard.crane, &made.moves));
        let (both, fewest) = (audited_loading(&yard, 1.0), audited_plan(&yard));

        prop_assert!(audited_loading(&yard, 0.01).is_ok() || fewest.is_err());
        prop_assert!(seconds(both) <= seconds(fewest) + 1e-6);
    }

    #[test]
    fn real_stacks_are_dug_legally_by_both_searches(yard in real_yard(block(7, 2, 4), 26)) {
        let has_room = |unit: &Unit| yard.stacks().filter(|&stack| yard.boxes(stack).is_empty() && yard.accepts(unit.cargo, stack)).count() >= 4;
        let is_roomy = yard.all_boxes().all(|(_, unit)| has_room(unit));

        for dug in [audited_plan(&yard), audited_loading(&yard, 1.0), audited_loading(&yard, 0.01)] {
            prop_assert!(dug.is_ok() || !is_roomy, "{:?}", dug);
        }
    }

    #[test]
    fn a_roomy_block_is_loaded_out_the_same_way_every_time(yard in yard(Just(Block::plain(12, 4, 4)), 30)) {
        prop_assert_eq!(audited_plan(&yard).unwrap().moves, audited_plan(&yard).unwrap().moves);
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_restack_is_legal_keeps_to_its_budget_and_each_series_pays(
        mut yard in real_yard(block(4, 3, 4).prop_map(|block| Block { costs: Rates { loading_weight: 3.0, ..block.costs }, ..block }), 34),
        is_known: bool,
    ) {
        let mut steps = vec![None; yard.all_boxes().count()];
        yard.all_boxes().for_each(|(_, unit)| steps[unit.id as usize] = order(unit));
        let ship = Ship { call_order: LOADING, expected: &Default::default(), steps: is_known.then_some(&steps) };

        let (made, _) = restack(&yard, ship, 900.0, &Budget { effort: 0.002, ..Budget::FULL });

        let lifts: Vec<Lift> = made.iter().flat_map(|series| series.lifts.clone()).collect();
        prop_assert!(yard.block().costs.busy_s(yard.crane, &lifts) <= 900.0);
        prop_assert!(made.iter().all(|series| series.cost_s <= 3.0 * series.saving_s));
        for lift in lifts {
            let Lift::Relocate { id, from, to } = lift else { panic!("{lift:?}") };
            let [source, target] = [from, to].map(|slot| yard.stack_at(slot.spot()).unwrap());
            let unit = yard.take(source).unwrap();
            prop_assert_eq!(yard.objection(unit.cargo, target, Purpose::Dig), None);
            prop_assert_eq!((unit.id, yard.put(target, unit)), (id, to));
        }
    }
}
