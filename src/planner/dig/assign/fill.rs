//! Which boxes can fill which slots of a stow plan, and a first filling of as many as can be.

use std::collections::{HashMap, VecDeque};

use crate::yard::{Ask, Cargo, ContainerNumber, Port, StowSlot, Weight};

/// What a stow plan can ask of a box.
#[derive(Debug, Clone, Copy)]
pub struct Candidate<'a> {
    pub number: &'a ContainerNumber,
    pub port: Option<&'a Port>,
    pub cargo: Cargo,
    pub weight: Option<Weight>,
}

/// Slots that ask for the same are of one *slot class*, and boxes that fit the same slot classes are of one *kind*.
#[derive(Debug, Clone)]
pub struct Filling {
    /// By box: the index of its slot.
    pub slots: Vec<Option<usize>>,
    /// By box. One that a slot names has none, and cannot trade places.
    pub kinds: Vec<Option<usize>>,
    /// By slot. One that names a box has none.
    pub slot_classes: Vec<Option<usize>>,
    /// By kind: the slot classes that it fits, rising.
    pub fitting: Vec<Vec<usize>>,
}

/// A maximum flow from kinds to slot classes.
struct Flow {
    /// By slot class: the kinds that fit it.
    kinds: Vec<Vec<usize>>,
    /// By kind: its boxes with no slot yet, and how many it gives to each slot class.
    free: Vec<usize>,
    given: Vec<Vec<(usize, usize)>>,
    /// Sorts from which no free box can be reached. That never changes again.
    is_exhausted: Vec<bool>,
}

impl Flow {
    fn give(&mut self, kind: usize, slot_class: usize) {
        match self.given[kind].iter_mut().find(|(other, _)| *other == slot_class) {
            Some((_, boxes)) => *boxes += 1,
            None => self.given[kind].push((slot_class, 1)),
        }
    }

    /// Finds one more box for the slot class, passing boxes from slot class to slot class if need be. Says whether there is one.
    fn augment(&mut self, wanting: usize) -> bool {
        // By slot class: the kind that it would give up, and the slot class that would take it.
        let mut reached: HashMap<usize, Option<(usize, usize)>> = HashMap::from([(wanting, None)]);
        let mut queue = VecDeque::from_iter((!self.is_exhausted[wanting]).then_some(wanting));
        while let Some(mut slot_class) = queue.pop_front() {
            if let Some(&kind) = self.kinds[slot_class].iter().find(|&&kind| self.free[kind] > 0) {
                self.free[kind] -= 1;
                self.give(kind, slot_class);
                while let Some((kind, taker)) = reached[&slot_class] {
                    self.given[kind]
                        .iter_mut()
                        .filter(|(other, _)| *other == slot_class)
                        .for_each(|(_, boxes)| *boxes -= 1);
                    self.give(kind, taker);
                    slot_class = taker;
                }
                return true;
            }
            for &kind in &self.kinds[slot_class] {
                for &(holder, _) in
                    self.given[kind].iter().filter(|&&(holder, boxes)| boxes > 0 && !self.is_exhausted[holder])
                {
                    reached.entry(holder).or_insert_with(|| {
                        queue.push_back(holder);
                        Some((kind, slot_class))
                    });
                }
            }
        }
        reached.into_keys().for_each(|slot_class| self.is_exhausted[slot_class] = true);
        false
    }
}

/// Fills as many slots as can be, and where boxes are short, those of the earliest steps.
pub fn fill(slots: &[StowSlot], boxes: &[Candidate]) -> Filling {
    let mut asks: Vec<Ask> = Vec::new();
    let mut numbers: HashMap<Ask, usize> = HashMap::new();
    let mut class_of = |ask| {
        *numbers.entry(ask).or_insert_with(|| {
            asks.push(ask);
            asks.len() - 1
        })
    };
    let slot_classes: Vec<Option<usize>> =
        slots.iter().map(|slot| slot.container.is_none().then(|| class_of(slot.ask()))).collect();
    let named: HashMap<_, _> =
        slots.iter().enumerate().filter_map(|(index, slot)| Some((slot.container.as_ref()?, index))).collect();
    let mut filled: Vec<Option<usize>> = boxes.iter().map(|one| named.get(one.number).copied()).collect();

    let (mut fitting, mut numbers): (Vec<Vec<usize>>, HashMap<Vec<usize>, usize>) = Default::default();
    let mut kind_of = |one: &Candidate| {
        let fits: Vec<usize> =
            (0..asks.len()).filter(|&slot_class| asks[slot_class].fits(one.port, one.cargo, one.weight)).collect();
        *numbers.entry(fits).or_insert_with_key(|fits| {
            fitting.push(fits.clone());
            fitting.len() - 1
        })
    };
    let kinds: Vec<Option<usize>> =
        boxes.iter().zip(&filled).map(|(one, slot)| slot.is_none().then(|| kind_of(one))).collect();

    let mut of_kind = vec![Vec::new(); fitting.len()];
    kinds.iter().enumerate().for_each(|(index, kind)| kind.iter().for_each(|&kind| of_kind[kind].push(index)));
    let (free, given) = (of_kind.iter().map(Vec::len).collect(), vec![Vec::new(); fitting.len()]);
    let mut flow = Flow { kinds: vec![Vec::new(); asks.len()], free, given, is_exhausted: vec![false; asks.len()] };
    fitting
        .iter()
        .enumerate()
        .for_each(|(kind, slot_classes)| slot_classes.iter().for_each(|&slot_class| flow.kinds[slot_class].push(kind)));
    let mut in_order: Vec<(usize, usize)> =
        slot_classes.iter().enumerate().filter_map(|(slot, &slot_class)| Some((slot, slot_class?))).collect();
    in_order.sort_by_key(|&(slot, _)| slots[slot].step);
    let mut places = vec![Vec::new(); asks.len()];
    for (slot, slot_class) in in_order {
        let found = (0..slots[slot].count).take_while(|_| flow.augment(slot_class)).count();
        places[slot_class].extend(std::iter::repeat_n(slot, found));
    }
    for (boxes, given) in of_kind.iter().zip(&flow.given) {
        let slot_classes = given.iter().flat_map(|&(slot_class, boxes)| std::iter::repeat_n(slot_class, boxes));
        boxes.iter().zip(slot_classes).for_each(|(&index, slot_class)| filled[index] = places[slot_class].pop());
    }
    Filling { slots: filled, kinds, slot_classes, fitting }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::yard::Length;
    use crate::yard::testing::seeded;

    /// The most slots that any assignment fills, by trying each.
    fn most(slots: &[(u32, u32)], tonnes: &[u32], used: u32) -> usize {
        let Some((&(least, span), rest)) = slots.split_first() else { return 0 };
        let fits = |&index: &usize| used & 1 << index == 0 && (least..=least + span).contains(&tonnes[index]);
        (0..tonnes.len())
            .filter(fits)
            .map(|index| 1 + most(rest, tonnes, used | 1 << index))
            .fold(most(rest, tonnes, used), usize::max)
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn overlapping_ranges_fill_as_many_slots_as_any_assignment_could(
            ranges in prop::collection::vec((2..9u32, 0..5u32), 0..7),
            tonnes in prop::collection::vec(2..12u32, 0..7),
        ) {
            let slot = |(&(least, span), step): (&(u32, u32), u32)| {
                StowSlot { min_weight_kg: Some(1000 * least), max_weight_kg: Some(1000 * (least + span)), ..StowSlot::any(step) }
            };
            let (slots, number): (Vec<StowSlot>, _) = (ranges.iter().zip(1..).map(slot).collect(), "CSQU3054383".parse().unwrap());
            let weighing = |&tonnes: &u32| Candidate { number: &number, port: None, cargo: Cargo::plain(Length::Twenty), weight: Some(Weight::nearest(1e3 * f64::from(tonnes))) };
            let boxes: Vec<Candidate> = tonnes.iter().map(weighing).collect();

            let filled = fill(&slots, &boxes).slots;

            prop_assert_eq!(filled.iter().flatten().collect::<std::collections::HashSet<_>>().len(), most(&ranges, &tonnes, 0));
            prop_assert_eq!(filled.iter().flatten().count(), most(&ranges, &tonnes, 0));
            prop_assert!(boxes.iter().zip(filled).all(|(one, slot)| slot.is_none_or(|slot| slots[slot].ask().fits(None, one.cargo, one.weight))));
        }
    }
}
