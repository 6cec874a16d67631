//! The stacking rules.

use super::{BayRange, Cargo, ImoClass, Length, StackId, Yard, Zone};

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
    #[error("a long box stands on an odd bay and the next one")]
    Misaligned,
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
    #[error("the bay is not among the {}", .0.field())]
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
        let physical = self.physical_objection(cargo, stack);
        if physical.is_some() || purpose == Purpose::Record {
            return physical;
        }
        let under = BayRange::under(self.bay(stack), cargo.length.is_long());
        let kept = self.block().digging_slots;
        if let Some(objection) = self.place_objection(cargo, stack) {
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
        self.block().one_length_per_bay && self.pair_holds(self.bay(stack), !length.is_long())
    }

    /// Whether an arriving box may go on the stack.
    #[inline]
    pub fn accepts(&self, cargo: Cargo, stack: StackId) -> bool {
        self.objection(cargo, stack, Purpose::Receive).is_none()
    }

    /// What forbids `cargo` at this place, whatever stands in the block.
    pub fn place_objection(&self, cargo: Cargo, stack: StackId) -> Option<Objection> {
        let other = match self.footing(cargo, stack) {
            Ok(other) => other,
            Err(objection) => return Some(objection),
        };
        let admits = |zone: Zone| self.sites[stack].admits[zone as usize] && self.sites[other].admits[zone as usize];
        Zone::ALL.into_iter().find(|&zone| zone.is_needed_by(cargo) && !admits(zone)).map(Objection::OutsideZone)
    }

    /// The stack under the box's far end, which for a 20 ft box is the same one.
    #[inline]
    fn footing(&self, cargo: Cargo, stack: StackId) -> Result<StackId, Objection> {
        let other = match cargo.length.is_long() {
            true => self.partner(stack).filter(|&other| other > stack).ok_or(Objection::Misaligned)?,
            false => stack,
        };
        if self.is_closed(stack) || self.is_closed(other) { Err(Objection::Closed) } else { Ok(other) }
    }

    #[inline]
    fn physical_objection(&self, cargo: Cargo, stack: StackId) -> Option<Objection> {
        if let Err(objection) = self.footing(cargo, stack) {
            return Some(objection);
        }
        let boxes = self.boxes(stack);
        match boxes.last() {
            Some(_) if boxes.len() == self.tiers() => Some(Objection::Full),
            Some(top) if top.cargo.length != cargo.length => Some(Objection::OtherLength),
            Some(top) => top.cargo.out_of_gauge.then_some(Objection::OnOutOfGauge),
            None => {
                let beside = self.partner(stack).and_then(|other| self.length(other))?;
                (beside.is_long() || cargo.length.is_long()).then_some(Objection::GroundTaken)
            }
        }
    }

    fn class_too_near(&self, cargo: Cargo, under: BayRange) -> Option<ImoClass> {
        self.dangerous.iter().find_map(|&(bays, other)| {
            // Two classes that share both boxes already need no distance from each other.
            let share_both = |ours, theirs| {
                ours != theirs
                    && cargo.imo_classes().any(|class| class == theirs)
                    && other.imo_classes().any(|class| class == ours)
            };
            let is_too_near = |ours, theirs| {
                under.distance(bays) < self.block().apart_bays(ours, theirs) && !share_both(ours, theirs)
            };
            other.imo_classes().find(|&theirs| cargo.imo_classes().any(|ours| is_too_near(ours, theirs)))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::Length::*;
    use crate::yard::block::Segregation;
    use crate::yard::testing::{stack_at, unit};
    use crate::yard::{Bay, Block, Row, Spot, Unit};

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
