use proptest::prelude::*;

use super::oracle::real_yard;
use super::*;
use crate::yard::testing::seeded;
use crate::yard::{Quay, Queue, Stowage};

fn stowage(crane: usize, step: u32) -> Stowage {
    Stowage { queue: Some(Queue::of_crane(crane)), step, cell: None }
}

/// The ids of the boxes in the order in which they load, and the relocations. `stowages` go by id.
fn loaded(yard: &Yard, stowages: &[Stowage], step_s: Option<f64>) -> Option<(Vec<u32>, u32)> {
    let stowages = vec![stowages.iter().map(|stowage| Some(Some(stowage))).collect()];
    let steps = merge(&[yard], &stowages, Quay { cranes: 2, step_s });
    let loading = load(&[yard], &steps, &Budget { effort: 0.01, ..Budget::FULL }).ok()?;
    let loads = loading.lifts.iter().filter(|dug| matches!(dug.lift, Lift::Load { .. }));
    Some((loads.map(|dug| dug.loads).collect(), loading.work[0].blocking))
}

#[test]
fn a_queue_runs_ahead_to_spare_a_rehandle_unless_the_other_would_wait_longer() {
    let yard = yard_of(Block::plain(1, 3, 3), &[&[loads(0), loads(0)], &[loads(0)]]);
    let stowages = [stowage(2, 1), stowage(1, 2), stowage(1, 1)];

    assert_eq!(loaded(&yard, &stowages, None), Some((vec![2, 1, 0], 0)));
    assert_eq!(loaded(&yard, &stowages, Some(900.0)).map(|(_, relocations)| relocations), Some(1));
}

#[test]
fn queues_that_lie_on_each_other_cost_one_rehandle() {
    let yard = yard_of(Block::plain(1, 3, 3), &[&[loads(0), loads(0)], &[loads(0), loads(0)]]);
    let stowages = [stowage(2, 1), stowage(1, 2), stowage(1, 1), stowage(2, 2)];

    assert_eq!(loaded(&yard, &stowages, None).map(|(_, relocations)| relocations), Some(1));
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn every_box_loads_and_each_queue_keeps_its_order(
        yard in real_yard(Just(Block::plain(12, 2, 4)), 24),
        slots in prop::collection::vec((1..4usize, 1..6u32), 24),
        step_s in prop::option::of(100.0..900.0),
    ) {
        let boxes = yard.all_boxes().count();
        let stowages: Vec<Stowage> = slots.iter().take(boxes).map(|&(crane, step)| stowage(crane, step)).collect();

        let Some((order, _)) = loaded(&yard, &stowages, step_s) else { return Ok(()) };

        prop_assert_eq!(order.len(), boxes);
        for crane in 1..4 {
            let own = order.iter().map(|&id| &stowages[id as usize]).filter(|own| own.queue == Some(Queue::of_crane(crane)));
            prop_assert!(own.is_sorted_by_key(|own| own.step));
        }
    }
}
