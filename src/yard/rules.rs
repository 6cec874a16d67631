//! The stacking rules.

use super::{Bay, BayRange, Cargo, Footprint, ImoClass, Length, Slot, StackId, Unit, Yard, Zone};

/// Why a box is being set down, which decides the rules that bind it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// An arrival or a plan: every rule.
    Receive,
    /// A relocation: every rule, but it may use the digging slots.
    Dig,
    /// A box that already stands there: only what is physically impossible.
    Record,
}

/// Why a box may not go on a stack.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, thiserror::Error)]
pub enum Objection {
    #[error("a long box would stand across two pairs of bays")]
    Misaligned,
    #[error("the block takes no more boxes")]
    NotReceiving,
    #[error("a long box needs the next bay too, and the block has none")]
    PastTheEnd,
    #[error("a long box needs two stacks of 20 ft boxes that are equally high")]
    Uneven,
    #[error("the stack is closed")]
    Closed,
    #[error("the stack is full")]
    Full,
    #[error("the stack holds another length")]
    OtherLength,
    #[error("the ground is taken by a box in the neighbouring bay")]
    GroundTaken,
    #[error("nothing may stand on an out-of-gauge box")]
    OnOutOfGauge,
    #[error("the bay is not among the {}", .0.name())]
    OutsideZone(Zone),
    #[error("its pair of bays holds the other length")]
    MixedBay,
    #[error("the tier has no plug")]
    NoPlug,
    #[error("it is too near dangerous goods of class {0}")]
    TooNear(ImoClass),
    #[error("the bay's last slots are kept for digging")]
    KeptForDigging,
}

impl Yard {
    /// The first rule that forbids `cargo` on `stack`.
    #[inline]
    pub fn objection(&self, cargo: Cargo, stack: StackId, purpose: Purpose) -> Option<Objection> {
        if purpose == Purpose::Record {
            return self.physical_objection(cargo, stack);
        } else if purpose == Purpose::Receive && !self.block().receiving {
            return Some(Objection::NotReceiving);
        }
        let physical = self.physical_objection(cargo, stack);
        match physical {
            Some(Objection::PastTheEnd) => Some(Objection::Misaligned),
            Some(Objection::Uneven) => Some(Objection::OtherLength),
            Some(_) if !Footprint::new(self.bay(stack), cargo.length).keeps_to_a_pair() => Some(Objection::Misaligned),
            Some(_) => physical,
            None => self.pattern_objection(cargo.length, stack).or_else(|| self.broken_rule(cargo, stack, purpose)),
        }
    }

    /// Why stackplan would not build such a stack, though a terminal may.
    #[inline]
    pub fn pattern_objection(&self, length: Length, stack: StackId) -> Option<Objection> {
        if !Footprint::new(self.bay(stack), length).keeps_to_a_pair() {
            return Some(Objection::Misaligned);
        }
        self.boxes(stack).iter().any(|unit| unit.cargo.length != length).then_some(Objection::OtherLength)
    }

    /// The first of the block's own rules that a box would break, where it can physically stand.
    #[inline]
    pub fn broken_rule(&self, cargo: Cargo, stack: StackId, purpose: Purpose) -> Option<Objection> {
        let under = Footprint::new(self.bay(stack), cargo.length).range();
        let kept = self.block().digging_slots;
        if let Some(objection) = self.zone_objection(cargo, stack) {
            Some(objection)
        } else if self.mixes_lengths(cargo.length, stack) {
            Some(Objection::MixedBay)
        } else if cargo.reefer
            && self.block().reefer_tiers.is_some_and(|highest| self.next_slot(stack).tier.0 > highest)
        {
            Some(Objection::NoPlug)
        } else if let Some(class) = cargo.imo_class.and_then(|_| self.class_too_near(cargo, under)) {
            Some(Objection::TooNear(class))
        } else if purpose == Purpose::Receive && kept > 0 && under.bays().any(|bay| self.free_slots(bay) <= kept) {
            Some(Objection::KeptForDigging)
        } else {
            None
        }
    }

    /// Whether `one_length_per_bay` keeps this length off the stack.
    #[inline]
    pub fn mixes_lengths(&self, length: Length, stack: StackId) -> bool {
        let holds_other = |bay: Bay| bay.0 <= self.block().bays && self.pair_holds(bay, !length.is_long());
        self.block().one_length_per_bay && Footprint::new(self.bay(stack), length).bays().any(holds_other)
    }

    /// Whether an arriving box may go on the stack.
    #[inline]
    pub fn accepts(&self, cargo: Cargo, stack: StackId) -> bool {
        self.objection(cargo, stack, Purpose::Receive).is_none()
    }

    /// What forbids choosing this place for `cargo`, whatever stands in the block.
    pub fn place_objection(&self, cargo: Cargo, stack: StackId) -> Option<Objection> {
        match self.far_end(cargo, stack) {
            _ if !Footprint::new(self.bay(stack), cargo.length).keeps_to_a_pair() => Some(Objection::Misaligned),
            Err(Objection::PastTheEnd) => Some(Objection::Misaligned),
            Err(objection) => Some(objection),
            Ok(_) => self.zone_objection(cargo, stack),
        }
    }

    /// The kind of special bay that the box needs, and that this place is not.
    #[inline]
    pub fn zone_objection(&self, cargo: Cargo, stack: StackId) -> Option<Objection> {
        let far_end = self.beyond(stack).filter(|_| cargo.length.is_long()).unwrap_or(stack);
        let admits = |zone: Zone| self.sites[stack].admits[zone as usize] && self.sites[far_end].admits[zone as usize];
        Zone::ALL.into_iter().find(|&zone| zone.is_needed_by(cargo) && !admits(zone)).map(Objection::OutsideZone)
    }

    /// The stack under the box's far end, which for a 20 ft box is the same one.
    #[inline]
    fn far_end(&self, cargo: Cargo, stack: StackId) -> Result<StackId, Objection> {
        let far_end = if cargo.length.is_long() { self.beyond(stack).ok_or(Objection::PastTheEnd)? } else { stack };
        if self.is_closed(stack) || self.is_closed(far_end) { Err(Objection::Closed) } else { Ok(far_end) }
    }

    /// A long box rests on another with the same footprint, on two stacks of 20 ft boxes, or on the ground. Nothing
    /// shorter rests on it, since it has no corner posts in its middle.
    #[inline]
    fn physical_objection(&self, cargo: Cargo, stack: StackId) -> Option<Objection> {
        let far_end = match self.far_end(cargo, stack) {
            Ok(far_end) => far_end,
            Err(objection) => return Some(objection),
        };
        let boxes = self.boxes(stack);
        let bears = |top: &Unit| top.cargo.out_of_gauge.then_some(Objection::OnOutOfGauge);
        match boxes.last() {
            Some(_) if boxes.len() == self.tiers() => Some(Objection::Full),
            Some(top) if top.cargo.length.is_long() && cargo.length.is_long() => bears(top),
            Some(top) if top.cargo.length.is_long() => Some(Objection::OtherLength),
            _ if self.cover(stack).is_some() => Some(Objection::GroundTaken),
            top if far_end == stack => top.and_then(bears),
            None => (!self.boxes(far_end).is_empty()).then_some(Objection::GroundTaken),
            Some(top) => match self.boxes(far_end) {
                beside @ [.., other] if beside.len() == boxes.len() && !other.cargo.length.is_long() => {
                    bears(top).or_else(|| bears(other))
                }
                _ => Some(Objection::Uneven),
            },
        }
    }

    fn class_too_near(&self, cargo: Cargo, under: BayRange) -> Option<ImoClass> {
        self.dangerous.iter().find_map(|&(bays, other)| {
            // Goods of one main class need no distance for a further class that both have.
            let share_both = |ours, theirs| {
                ours != theirs
                    && cargo.imo_class == other.imo_class
                    && cargo.imo_classes().any(|class| class == theirs)
                    && other.imo_classes().any(|class| class == ours)
            };
            let is_too_near = |ours, theirs| {
                under.distance(bays) < self.block().apart_bays(ours, theirs) && !share_both(ours, theirs)
            };
            other.imo_classes().find(|&theirs| cargo.imo_classes().any(|ours| is_too_near(ours, theirs)))
        })
    }

    /// Whether no box may be chosen for it, whatever its length: it is closed, has an out-of-gauge box on top, or is
    /// part of a stack that only a record can hold.
    pub fn is_shut(&self, stack: StackId) -> bool {
        let is_irregular = |stack: StackId| {
            let Some(top) = self.boxes(stack).last() else { return false };
            self.pattern_objection(top.cargo.length, stack).is_some()
        };
        self.is_closed(stack)
            || self.boxes(stack).last().is_some_and(|top| top.cargo.out_of_gauge)
            || is_irregular(stack)
            || self.cover(stack).is_some_and(is_irregular)
    }

    /// Whether each length in the block has free slots enough to dig to the bottom of a full stack.
    pub fn has_digging_room(&self) -> bool {
        let has_room = |length: Length| {
            let mut slots = 0;
            for stack in self.stacks() {
                if self.objection(Cargo::plain(length), stack, Purpose::Dig).is_none() {
                    slots += self.tiers() - self.boxes(stack).len();
                }
                if slots + 1 >= self.tiers() {
                    return true;
                }
            }
            false
        };
        let is_buried = |length: Length| {
            self.stacks().any(|stack| self.boxes(stack).len() > 1 && self.length(stack) == Some(length))
        };
        [Length::Twenty, Length::Forty].into_iter().all(|length| has_room(length) || !is_buried(length))
    }

    /// Sets a box on a stack to which there is no physical `objection`. The crane does not move.
    pub fn put(&mut self, stack: StackId, unit: Unit) -> Slot {
        debug_assert_eq!(self.objection(unit.cargo, stack, Purpose::Record), None);
        self.stack_up(stack, unit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::Length::*;
    use crate::yard::block::Segregation;
    use crate::yard::testing::{stack_at, unit};
    use crate::yard::{Block, Row, Spot};

    fn put(yard: &mut Yard, cargo: Cargo, bay: u16, row: u16) {
        yard.put(stack_at(yard, bay, row), Unit { cargo, ..unit(Twenty, 0) });
    }

    fn ask(yard: &Yard, cargo: Cargo, bay: u16, row: u16) -> Option<Objection> {
        yard.objection(cargo, stack_at(yard, bay, row), Purpose::Receive)
    }

    fn dangerous(class: &str) -> Cargo {
        Cargo { imo_class: Some(class.parse().unwrap()), ..Cargo::plain(Twenty) }
    }

    #[test]
    fn a_box_of_several_classes_keeps_the_distances_of_each_but_may_join_its_like() {
        let rule = Segregation { classes: ["8", "5.1"].map(|class| class.parse().unwrap()), apart_bays: 3 };
        let both = Cargo::plain(Twenty).with_classes(["3", "8"].map(|class| class.parse().unwrap()));
        for (standing, coming) in [(both, dangerous("5.1")), (dangerous("5.1"), both)] {
            let mut yard = Yard::new(Block { segregation: vec![rule.clone()], ..Block::plain(4, 2, 2) });
            put(&mut yard, standing, 1, 1);

            assert!(matches!(ask(&yard, coming, 3, 1), Some(Objection::TooNear(_))));
            assert_eq!([ask(&yard, coming, 4, 1), ask(&yard, standing, 1, 1)], [None, None]);
        }
    }

    #[test]
    fn long_boxes_take_two_bays_and_stacks_hold_one_length() {
        let mut yard = Yard::new(Block::plain(3, 2, 2));
        let [short, long, longer] = [Twenty, Forty, FortyFive].map(Cargo::plain);
        put(&mut yard, long, 1, 1);
        put(&mut yard, short, 2, 2);

        assert_eq!(ask(&yard, long, 2, 1), Some(Objection::Misaligned));
        assert_eq!(ask(&yard, long, 3, 1), Some(Objection::Misaligned));
        assert_eq!(ask(&yard, short, 2, 1), Some(Objection::GroundTaken));
        assert_eq!(ask(&yard, long, 1, 2), Some(Objection::GroundTaken));
        assert_eq!(ask(&yard, longer, 1, 1), Some(Objection::OtherLength));
        assert_eq!(ask(&yard, short, 1, 2), None);
        put(&mut yard, long, 1, 1);
        assert_eq!(ask(&yard, long, 1, 1), Some(Objection::Full));
    }

    #[test]
    fn a_record_may_hold_stacks_that_stackplan_would_not_build() {
        let mut yard = Yard::new(Block::plain(6, 1, 4));
        let [short, long, longer] = [Twenty, Forty, FortyFive].map(Cargo::plain);
        let record = |yard: &Yard, cargo, bay| yard.objection(cargo, stack_at(yard, bay, 1), Purpose::Record);
        put(&mut yard, short, 2, 1);
        assert_eq!(record(&yard, long, 2), Some(Objection::Uneven));
        put(&mut yard, short, 3, 1);
        assert_eq!([record(&yard, long, 2), ask(&yard, long, 2, 1)], [None, Some(Objection::Misaligned)]);
        put(&mut yard, long, 2, 1);
        put(&mut yard, long, 5, 1);

        assert_eq!([record(&yard, longer, 5), ask(&yard, longer, 5, 1)], [None, Some(Objection::OtherLength)]);
        assert_eq!(record(&yard, short, 2), Some(Objection::OtherLength));
        for (cargo, bay) in [(short, 3), (long, 1), (long, 3), (long, 4), (short, 6)] {
            assert_eq!(record(&yard, cargo, bay), Some(Objection::GroundTaken), "{cargo} at bay {bay}");
        }
        assert_eq!(record(&yard, long, 6), Some(Objection::PastTheEnd));
        assert_eq!([ask(&yard, short, 1, 1), ask(&yard, short, 4, 1)], [None, None]);
    }

    #[test]
    fn a_long_box_on_two_short_ones_holds_both_down() {
        let mut yard = Yard::new(Block::plain(2, 1, 3));
        for (length, bay) in [(Twenty, 1), (Twenty, 2), (Forty, 1)] {
            put(&mut yard, Cargo::plain(length), bay, 1);
        }

        assert_eq!([yard.is_shut(0), yard.is_shut(1)], [true, true]);
        assert_eq!([yard.above(1, 0).count(), yard.below(0, 1).count()], [1, 2]);
        assert_eq!(yard.take(1), None);
        assert_eq!(yard.take(0).map(|unit| unit.cargo.length), Some(Forty));
        assert_eq!([yard.is_shut(0), yard.is_shut(1), yard.take(1).is_some()], [false, false, true]);
    }

    #[test]
    fn a_pair_of_bays_can_be_kept_to_one_length_until_it_is_empty_again() {
        let mut yard = Yard::new(Block { one_length_per_bay: true, ..Block::plain(4, 2, 2) });
        let long = Cargo::plain(Forty);
        put(&mut yard, Cargo::plain(Twenty), 2, 1);

        assert_eq!([ask(&yard, long, 1, 2), ask(&yard, long, 3, 2)], [Some(Objection::MixedBay), None]);
        assert_eq!(yard.objection(long, stack_at(&yard, 1, 2), Purpose::Record), None);
        yard.take(stack_at(&yard, 2, 1));
        assert_eq!(ask(&yard, long, 1, 2), None);
    }

    #[test]
    fn a_reefer_needs_a_plug_under_both_its_bays_and_at_its_tier() {
        let bays = Some(vec![Bay(1), Bay(2), Bay(3)]);
        let mut yard = Yard::new(Block { reefer_bays: bays, reefer_tiers: Some(1), ..Block::plain(4, 1, 3) });
        let reefer = Cargo { reefer: true, ..Cargo::plain(Forty) };

        assert_eq!(ask(&yard, reefer, 3, 1), Some(Objection::OutsideZone(Zone::Reefer)));
        assert_eq!(ask(&yard, reefer, 1, 1), None);
        put(&mut yard, reefer, 1, 1);
        assert_eq!(ask(&yard, reefer, 1, 1), Some(Objection::NoPlug));
    }

    #[test]
    fn dangerous_classes_keep_their_distance_until_the_box_leaves() {
        let rule = Segregation { classes: ["5", "3"].map(|class| class.parse().unwrap()), apart_bays: 2 };
        let mut yard = Yard::new(Block { segregation: vec![rule], ..Block::plain(4, 2, 2) });
        put(&mut yard, dangerous("3"), 1, 1);
        let too_near = Some(Objection::TooNear("3".parse().unwrap()));

        assert_eq!([ask(&yard, dangerous("5.1"), 2, 1), ask(&yard, dangerous("5.1"), 3, 1)], [too_near, None]);
        assert_eq!([ask(&yard, dangerous("8"), 1, 2), ask(&yard, dangerous("8"), 2, 1)], [too_near, None]);
        assert_eq!(ask(&yard, dangerous("3"), 1, 1), None);
        yard.take(stack_at(&yard, 1, 1));
        assert_eq!(ask(&yard, dangerous("5.1"), 1, 1), None);
    }

    #[test]
    fn only_relocations_use_the_digging_slots() {
        let closed_stacks = vec![Spot { bay: Bay(1), row: Row(2) }];
        let mut yard = Yard::new(Block { digging_slots: 1, closed_stacks, ..Block::plain(1, 2, 2) });
        let plain = Cargo::plain(Twenty);
        put(&mut yard, plain, 1, 1);

        assert_eq!(ask(&yard, plain, 1, 2), Some(Objection::Closed));
        assert_eq!(ask(&yard, plain, 1, 1), Some(Objection::KeptForDigging));
        assert_eq!(yard.objection(plain, 0, Purpose::Dig), None);
    }

    #[test]
    fn nothing_stands_on_an_out_of_gauge_box() {
        let mut yard = Yard::new(Block::plain(1, 1, 3));
        put(&mut yard, Cargo { out_of_gauge: true, ..Cargo::plain(Twenty) }, 1, 1);

        assert_eq!(yard.objection(Cargo::plain(Twenty), 0, Purpose::Record), Some(Objection::OnOutOfGauge));
    }
}
