//! Sharing a call's bookings among its blocks.

use std::cmp::Reverse;
use std::collections::HashMap;

use crate::planner::{Booking, Situation};
use crate::yard::{Bay, BayRange, Cargo, Footprint, StackId, Yard, Zone};

/// The share of its free room that a block takes before it leaves the rest to busier cranes.
/// Beyond it, a plan begins to need blocking boxes.
const COMFORTABLE: f64 = 0.8;
/// In 20 ft slots. A smaller part of a booking is not worth the stacks that it would open in another block.
const SMALLEST_PART: u32 = 15;
/// Halvings of the cranes' common workload: enough for one slot in any yard.
const HALVINGS: u32 = 32;

/// For each booking, its `expected.due` shared out by block. The situations must not hold these bookings yet.
///
/// Pinned and special boxes go first, where there is most room for them. The rest are cut, in loading order, into one
/// stretch for each block, so that a port stays together and the cranes have about equal work. What fits nowhere, or
/// only in special bays that it does not need, goes to the block that is least overbooked.
pub fn divide(blocks: &[&Situation], bookings: &[Booking]) -> Vec<Vec<u32>> {
    if blocks.len() <= 1 {
        return bookings.iter().map(|booking| vec![booking.expected.due; blocks.len()]).collect();
    }
    let mut rooms: Vec<Room> = blocks.iter().map(|situation| Room::new(situation)).collect();
    let mut shares = vec![vec![0; blocks.len()]; bookings.len()];
    let mut share = |rooms: &mut [Room], index: usize, by_quota: &[usize]| {
        let (booking, mut left) = (&bookings[index], bookings[index].expected.due);
        while left > 0 {
            let (block, boxes) =
                stretch(rooms, by_quota, booking, left).unwrap_or_else(|| roomiest(rooms, booking, left));
            rooms[block].claim(booking, boxes);
            shares[index][block] += boxes;
            left -= boxes;
        }
    };
    let is_choosy = |Booking { pin, cargo, .. }: &Booking| {
        pin.is_some() || blocks.iter().any(|situation| situation.yard.block().needs_special_bay(*cargo))
    };
    let mut order: Vec<usize> = (0..bookings.len()).collect();
    order.sort_by_key(|&index| (bookings[index].pin.is_none(), bookings[index].rank));
    let (choosy, others): (Vec<usize>, Vec<usize>) = order.into_iter().partition(|&index| is_choosy(&bookings[index]));
    choosy.into_iter().for_each(|index| share(&mut rooms, index, &[]));

    set_quotas(&mut rooms, others.iter().map(|&index| teu(&bookings[index])).fold(0, u32::saturating_add));
    let mut by_quota: Vec<usize> = (0..rooms.len()).collect();
    by_quota.sort_by_key(|&block| Reverse(rooms[block].quota));
    others.into_iter().for_each(|index| share(&mut rooms, index, &by_quota));
    shares
}

fn teu(booking: &Booking) -> u32 {
    booking.expected.due.saturating_mul(booking.cargo.length.teu())
}

/// The 20 ft slots that the block's calls still expect to fill.
pub(super) fn due_teu(situation: &Situation) -> u32 {
    situation.calls.iter().flat_map(|call| &call.bookings).map(teu).fold(0, u32::saturating_add)
}

/// Raises every crane's work to one level, as far as its block has room.
fn set_quotas(rooms: &mut [Room], demand: u32) {
    let free: f64 = rooms.iter().map(|room| f64::from(room.ordinary)).sum();
    let fill = (f64::from(demand) / free.max(1.0)).clamp(COMFORTABLE, 1.0);
    let quota = |room: &Room, level: f64| {
        (level * f64::from(room.yard.team.cranes) - f64::from(room.work)).clamp(0.0, fill * f64::from(room.ordinary))
    };
    let (mut low, mut high) = (0.0, f64::from(u32::MAX));
    for _ in 0..HALVINGS {
        let level = f64::midpoint(low, high);
        match rooms.iter().map(|room| quota(room, level)).sum::<f64>() < demand.into() {
            true => low = level,
            false => high = level,
        }
    }
    rooms.iter_mut().for_each(|room| room.quota = quota(room, high).ceil() as u32);
}

/// The first block whose stretch is not used up, and how many of the `left` boxes it takes.
fn stretch(rooms: &mut [Room], by_quota: &[usize], booking: &Booking, left: u32) -> Option<(usize, u32)> {
    let size = booking.cargo.length.teu();
    by_quota.iter().find_map(|&block| {
        let (fitting, wanted) = (rooms[block].fitting(booking.cargo, None), rooms[block].quota.div_ceil(size));
        let takes_all = wanted > 0 && left.saturating_sub(wanted) < SMALLEST_PART.div_ceil(size) && left <= fitting;
        let part = wanted.min(fitting).min(left);
        if takes_all { Some((block, left)) } else { (part * size >= SMALLEST_PART).then_some((block, part)) }
    })
}

/// The block with most room for the booking, within its pin if any block has room there, and how many it takes.
fn roomiest(rooms: &mut [Room], booking: &Booking, left: u32) -> (usize, u32) {
    let mut best = |pin| {
        let appeal = |(block, room): (usize, &mut Room)| {
            let booked_percent = 100 * u64::from(room.work) / u64::from(room.free_now.max(1));
            (room.fitting(booking.cargo, pin), room.slots(booking.cargo, pin) > 0, Reverse((booked_percent, block)))
        };
        rooms.iter_mut().enumerate().map(appeal).max().unwrap_or_default()
    };
    let (fitting, _, Reverse((_, block))) =
        Some(best(booking.pin)).filter(|pinned| pinned.0 > 0).unwrap_or_else(|| best(None));
    (block, if fitting == 0 { left } else { fitting.min(left) })
}

/// What is left of a block, in 20 ft slots.
struct Room<'a> {
    yard: &'a Yard,
    /// Not taken, whether booked or not.
    free_now: u32,
    /// Neither taken nor booked, and in no special bay.
    ordinary: u32,
    /// Booked: the crane's work to come.
    work: u32,
    /// What the block should still take in this division.
    quota: u32,
    booked_in_zones: [u32; 3],
    booked_in_pins: HashMap<BayRange, u32>,
    counted_slots: HashMap<(Cargo, Option<BayRange>), u32>,
}

impl<'a> Room<'a> {
    fn new(situation: &'a Situation) -> Self {
        let (yard, block) = (&situation.yard, situation.yard.block());
        let ordinary_bays = (1..=block.bays).map(Bay).filter(|&bay| block.receiving && !block.is_special(bay));
        let mut room = Self {
            yard,
            free_now: if block.receiving { yard.free_teu() } else { 0 },
            ordinary: ordinary_bays
                .map(|bay| u32::from(yard.free_slots(bay).saturating_sub(block.digging_slots)))
                .sum(),
            work: 0,
            quota: 0,
            booked_in_zones: [0; 3],
            booked_in_pins: HashMap::new(),
            counted_slots: HashMap::new(),
        };
        let booked = situation.calls.iter().flat_map(|call| &call.bookings);
        booked.for_each(|booking| room.claim(booking, booking.expected.due));
        room
    }

    fn claim(&mut self, booking: &Booking, boxes: u32) {
        let teu = boxes.saturating_mul(booking.cargo.length.teu());
        (self.work, self.quota) = (self.work.saturating_add(teu), self.quota.saturating_sub(teu));
        if !self.yard.block().needs_special_bay(booking.cargo) {
            self.ordinary = self.ordinary.saturating_sub(teu);
        }
        let zones = self.booked_in_zones.iter_mut().zip(Zone::ALL).filter(|(_, zone)| zone.is_needed_by(booking.cargo));
        let pin = booking.pin.map(|pin| self.booked_in_pins.entry(pin).or_default());
        zones.map(|(booked, _)| booked).chain(pin).for_each(|booked| *booked = booked.saturating_add(teu));
    }

    /// How many more such boxes fit, after those that are booked.
    fn fitting(&mut self, cargo: Cargo, pin: Option<BayRange>) -> u32 {
        let zones = Zone::ALL.into_iter().filter(|zone| zone.is_needed_by(cargo));
        let in_zone = zones.map(|zone| self.booked_in_zones[zone as usize]).max().unwrap_or(0);
        let in_pin = pin.and_then(|pin| self.booked_in_pins.get(&pin).copied()).unwrap_or(0);
        let room = self.slots(cargo, None).saturating_sub(in_zone).min(self.slots(cargo, pin).saturating_sub(in_pin));
        let is_ordinary = pin.is_none() && !self.yard.block().needs_special_bay(cargo);
        let free = self.free_now.saturating_sub(self.work).min(if is_ordinary { self.ordinary } else { u32::MAX });
        room.min(free) / cargo.length.teu()
    }

    /// The slots that such boxes could take if no others came.
    fn slots(&mut self, cargo: Cargo, pin: Option<BayRange>) -> u32 {
        let yard = self.yard;
        *self.counted_slots.entry((cargo, pin)).or_insert_with(|| {
            let highest = yard.block().reefer_tiers.filter(|_| cargo.reefer).map_or(yard.tiers(), usize::from);
            let under = |stack| Footprint::new(yard.bay(stack), cargo.length).range();
            let is_open =
                |&stack: &StackId| pin.is_none_or(|pin| pin.covers(under(stack))) && yard.accepts(cargo, stack);
            let room = |stack| if cargo.out_of_gauge { 1 } else { highest - yard.boxes(stack).len() };
            yard.stacks().filter(is_open).map(room).sum::<usize>() as u32 * cargo.length.teu()
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::yard::testing::seeded;
    use crate::yard::{Block, Length};

    fn empty(block: Block) -> Situation {
        Situation { yard: Yard::new(block), now: None, calls: Vec::new() }
    }

    /// With 30 slots in a bay.
    fn bays(bays: u16) -> Situation {
        empty(Block::plain(bays, 6, 5))
    }

    fn booking(rank: u16, due: u32) -> Booking {
        crate::planner::testing::booking(Cargo::plain(Length::Twenty), rank, due)
    }

    #[test]
    fn equal_blocks_get_equal_work_and_neighbouring_ranks_stay_together() {
        let bookings = [0, 7, 1, 6].map(|rank| booking(rank, 20));
        assert_eq!(divide(&[&bays(4), &bays(4)], &bookings), [[20, 0], [0, 20], [20, 0], [0, 20]]);
    }

    #[test]
    fn a_large_booking_is_split_and_a_small_one_goes_whole_to_the_idler_crane() {
        let calls = crate::planner::testing::situation(Block::plain(1, 1, 1), vec![vec![booking(0, 2)]]).calls;
        let blocks = [&Situation { calls, ..bays(4) }, &bays(4)];

        assert_eq!(divide(&blocks, &[booking(0, 8)]), [[0, 8]]);
        assert!(divide(&blocks, &[booking(0, 100)])[0].iter().all(|share| (48..=52).contains(share)));
    }

    #[test]
    fn a_small_block_is_not_filled_to_the_brim_while_a_large_one_has_room() {
        assert_eq!(divide(&[&bays(1), &bays(10)], &[booking(0, 200)]), [[23, 177]]);
    }

    #[test]
    fn reefers_go_where_the_plugs_are_and_pins_where_their_bays_exist() {
        let plugs =
            |bays: Vec<Bay>| empty(Block { reefer_bays: Some(bays), reefer_tiers: Some(2), ..Block::plain(4, 6, 5) });
        let reefers = Booking { cargo: Cargo { reefer: true, ..Cargo::plain(Length::Twenty) }, ..booking(0, 30) };
        let blocks = [&plugs(vec![]), &plugs(vec![Bay(1)]), &plugs(vec![Bay(1), Bay(2)])];
        let pinned = Booking { pin: Some(BayRange { from_bay: Bay(5), to_bay: Bay(6) }), ..booking(0, 9) };

        assert_eq!(divide(&blocks, &[reefers]), [[0, 6, 24]]);
        assert_eq!(divide(&[&empty(Block::plain(4, 16, 5)), &bays(6)], &[pinned]), [[0, 9]]);
    }

    #[test]
    fn ordinary_boxes_leave_special_bays_alone_and_overbook_blocks_evenly() {
        let half_plugs = empty(Block { reefer_bays: Some(vec![Bay(1), Bay(2)]), ..Block::plain(4, 6, 5) });
        assert_eq!(divide(&[&half_plugs, &bays(4)], &[booking(0, 180)]), [[60, 120]]);

        let shares = divide(&[&bays(1), &bays(1)], &vec![booking(0, 30); 6]);
        assert_eq!(shares.iter().map(|shares| shares[0]).sum::<u32>(), 90);
    }

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn every_box_is_shared_out_and_no_block_overflows_while_all_fit(
            sizes in prop::collection::vec(1..8u16, 1..5),
            wanted in prop::collection::vec((0..20u16, 0..60u32), 0..16),
        ) {
            let blocks: Vec<Situation> = sizes.iter().map(|&size| bays(size)).collect();
            let bookings: Vec<Booking> = wanted.iter().map(|&(rank, due)| booking(rank, due)).collect();
            let shares = divide(&blocks.iter().collect::<Vec<_>>(), &bookings);

            for (booking, shares) in bookings.iter().zip(&shares) {
                prop_assert_eq!(shares.iter().sum::<u32>(), booking.expected.due);
            }
            let all_fit = bookings.iter().map(teu).sum::<u32>() <= 30 * u32::from(sizes.iter().sum::<u16>());
            for (block, &size) in sizes.iter().enumerate().filter(|_| all_fit) {
                prop_assert!(shares.iter().map(|shares| shares[block]).sum::<u32>() <= 30 * u32::from(size));
            }
        }
    }
}
