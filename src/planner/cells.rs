//! An order in which a ship could load its cells, for a stow plan that gives none.

use std::collections::{BTreeMap, BTreeSet};

use crate::yard::{Queue, ShipCell, StowSlot};

/// Gives steps to slots that all have a cell. Each hatch loads tier by tier, so a stack grows from its bottom and the
/// hold is full before the deck over it. Unless the slots name their queues, each crane gets a run of hatches.
pub fn order_cells(slots: &mut [StowSlot], cranes: u16) {
    let hatches = Hatches::of(slots.iter().filter_map(|slot| slot.cell));
    if cranes > 1 && slots.iter().all(|slot| slot.queue.is_none()) {
        let mut boxes = BTreeMap::<u16, usize>::new();
        for cell in slots.iter().filter_map(|slot| slot.cell) {
            *boxes.entry(hatches.over(cell)).or_default() += 1;
        }
        let runs = even_runs(&Vec::from_iter(boxes.values().copied()), cranes.into());
        let crane_of: BTreeMap<u16, usize> = boxes.into_keys().zip(runs).collect();
        for slot in slots.iter_mut() {
            slot.queue = slot.cell.map(|cell| Queue::of_crane(crane_of[&hatches.over(cell)] + 1));
        }
    }
    let layer = |slot: &StowSlot| slot.cell.map(|cell| (hatches.over(cell), cell.tier));
    slots.sort_by(|a, b| (&a.queue, layer(a), a.cell).cmp(&(&b.queue, layer(b), b.cell)));
    for queue in slots.chunk_by_mut(|a, b| a.queue == b.queue) {
        for (own, step) in queue.chunk_by_mut(|a, b| layer(a) == layer(b)).zip(1..) {
            for slot in own {
                slot.step = step;
            }
        }
    }
}

/// The cells that are not sure to load after the one under them, each with that one.
pub fn out_of_order(slots: &[StowSlot]) -> Vec<(ShipCell, ShipCell)> {
    let mut stacks = BTreeMap::<(u16, u8), Vec<(ShipCell, &StowSlot)>>::new();
    for (cell, slot) in slots.iter().filter_map(|slot| Some((slot.cell?, slot))) {
        for bay in cell.odd_bays() {
            stacks.entry((bay, cell.row)).or_default().push((cell, slot));
        }
    }
    let mut found = BTreeSet::new();
    for stack in stacks.values_mut() {
        stack.sort_by_key(|(cell, _)| cell.tier);
        for pair in stack.windows(2) {
            let [(under, first), (over, second)] = [pair[0], pair[1]];
            if under.tier == over.tier || first.queue != second.queue || second.step < first.step {
                found.insert((over, under));
            }
        }
    }
    found.into_iter().collect()
}

/// The ship's bays that one crane works together: an even one and its odd neighbours.
struct Hatches {
    /// For each even bay that is loaded, the first of the run of those that overlap it.
    firsts: BTreeMap<u16, u16>,
}

impl Hatches {
    fn of(cells: impl Iterator<Item = ShipCell>) -> Self {
        let even: BTreeSet<u16> = cells.filter(|cell| cell.is_for_a_long_box()).map(|cell| cell.bay).collect();
        let mut firsts = BTreeMap::new();
        for bay in even {
            firsts.insert(bay, firsts.get(&(bay - 2)).copied().unwrap_or(bay));
        }
        Self { firsts }
    }

    /// Where no long box shows how the bays pair up, they do so as on most ships: 01 with 03, 05 with 07.
    fn over(&self, cell: ShipCell) -> u16 {
        let known = [cell.bay, cell.bay - 1, cell.bay + 1].into_iter().find_map(|bay| self.firsts.get(&bay));
        known.copied().unwrap_or((cell.bay - 1) / 4 * 4 + 2)
    }
}

/// Cuts `loads` into as many runs as there are cranes or loads, with the heaviest as light as can be. Gives each
/// load's run.
fn even_runs(loads: &[usize], cranes: usize) -> Vec<usize> {
    let runs = cranes.min(loads.len());
    let cut = |most: usize| {
        let mut run = 0;
        let mut filled = 0;
        let mut run_of = Vec::new();
        for (index, &load) in loads.iter().enumerate() {
            let is_needed_by_a_crane = loads.len() - index + run < runs;
            if filled > 0 && (filled + load > most || is_needed_by_a_crane) {
                run += 1;
                filled = 0;
            }
            filled += load;
            run_of.push(run);
        }
        run_of
    };
    let limits = Vec::from_iter(loads.iter().copied().max().unwrap_or(0)..=loads.iter().sum());
    cut(limits[limits.partition_point(|&most| cut(most).last().is_some_and(|&last| last >= runs))])
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::yard::testing::seeded;

    fn slots(cells: impl IntoIterator<Item = ShipCell>) -> Vec<StowSlot> {
        cells.into_iter().map(|cell| StowSlot { cell: Some(cell), ..StowSlot::any(StowSlot::NO_STEP) }).collect()
    }

    fn ordered(cells: &str, cranes: u16) -> Vec<String> {
        let mut slots = slots(cells.split(' ').map(|cell| cell.parse().unwrap()));
        order_cells(&mut slots, cranes);
        let queue = |slot: &StowSlot| slot.queue.as_ref().map(Queue::to_string).unwrap_or_default();
        slots.iter().map(|slot| format!("{} {} {}", queue(slot), slot.step, slot.cell.unwrap())).collect()
    }

    #[test]
    fn a_hold_loads_before_any_of_the_deck_over_it() {
        assert_eq!(
            ordered("0130282 0140104 0150102 0130102", 1),
            [" 1 0130102", " 1 0150102", " 2 0140104", " 3 0130282"]
        );
    }

    #[test]
    fn each_crane_gets_a_run_of_hatches_with_about_as_many_boxes() {
        assert_eq!(
            ordered("0020102 0020104 0020106 0060102 0100102 0140102", 2),
            ["QC1 1 0020102", "QC1 2 0020104", "QC1 3 0020106", "QC2 1 0060102", "QC2 2 0100102", "QC2 3 0140102"]
        );
        assert_eq!(even_runs(&[9, 1, 1, 1], 3), [0, 1, 1, 2]);
        assert_eq!(even_runs(&[5], 3), [0]);
    }

    #[test]
    fn a_given_order_that_loads_a_box_before_the_one_under_it_is_found() {
        let mut slots = slots(["0130102", "0140104"].map(|cell| cell.parse().unwrap()));
        slots[0].step = 2;
        slots[1].step = 1;

        assert_eq!(out_of_order(&slots), [(slots[1].cell.unwrap(), slots[0].cell.unwrap())]);
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn no_cell_is_made_to_load_before_one_under_it(
            cells in prop::collection::btree_set((1..24u32, 0..3u32, 1..6u32), 1..60),
            cranes in 1..5u16,
        ) {
            let mut slots = slots(cells.iter().filter_map(|&(bay, row, tier)| ShipCell::new(bay, row, 2 * tier)));

            order_cells(&mut slots, cranes);

            for (under, over) in slots.iter().flat_map(|under| slots.iter().map(move |over| (under, over))) {
                let [low, high] = [under, over].map(|slot| slot.cell.unwrap());
                if low.tier < high.tier && low.odd_bays().any(|bay| high.odd_bays().any(|other| other == bay)) {
                    prop_assert!(under.queue == over.queue && under.step < over.step, "{} over {}", high, low);
                }
            }
            prop_assert!(BTreeSet::from_iter(slots.iter().map(|slot| &slot.queue)).len() <= cranes.into());
        }
    }
}
