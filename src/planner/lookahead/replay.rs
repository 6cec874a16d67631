//! Where `practice` would have put boxes that have come. It keeps no plan, and so takes milliseconds for a whole ship.

use super::futures::Arriving;
use super::practice::Variant;
use super::rule::{NextBox, Scores, View};
use super::study::Study;
use crate::planner::BookingId;
use crate::yard::{Priority, StackId, Unit, Yard};

/// For each box of the `trucks`, which are of the site's bookings, its block and its stack. `None` if one finds no room.
pub fn replay(study: &Study, variant: &Variant, trucks: &[Vec<BookingId>]) -> Option<Vec<(usize, StackId)>> {
    let (site, mut stacks, mut placed) = (study.site, study.start.clone(), Vec::new());
    let (mut yards, mut scores): (Vec<Yard>, _) =
        (site.areas.iter().map(|area| area.yard.clone()).collect(), Scores::new(site));
    let bookings = site.calls.iter().flat_map(|voyage| &voyage.bookings);
    let bookings: std::collections::HashMap<_, _> =
        bookings.map(|&(booking, _, kind)| (booking.id, (booking.cargo, kind))).collect();
    stacks.expect(site, &study.sampler.expected);
    for truck in trucks {
        let mut areas = 0..yards.len();
        for (cargo, kind) in truck.iter().map(|id| bookings[id]) {
            let is_ordinary = |area: usize| !site.areas[area].block().needs_special_bay(cargo);
            let arriving =
                Arriving { booked: Some(kind).filter(|_| areas.clone().all(is_ordinary)), ..Arriving::of(kind, 0.0) };
            stacks.count_in(site, &arriving);
            let (view, mut best) = (View { site, stacks: &stacks, next: NextBox::new(site, &arriving) }, None);
            for index in areas.clone().filter(|&area| site.areas[area].serves[view.next.call]) {
                let (area, yard) = (&site.areas[index], &yards[index]);
                for (stack, score) in scores.of_each(variant, &view, index).into_iter().enumerate() {
                    let bay = area.bays.start + stack / area.rows;
                    let rating = (site.is_special[bay] && is_ordinary(index), score);
                    if best.is_none_or(|(least, _)| rating < least) && yard.accepts(cargo, stack) {
                        best = Some((rating, (index, bay, stack)));
                    }
                }
            }
            let (_, (area, bay, stack)) = best?;
            yards[area].put(stack, Unit { id: 0, cargo, priority: Priority::UNKNOWN });
            stacks.put(site, bay, site.areas[area].first_stack + stack, kind);
            placed.push((area, stack));
            // One block serves a truck, if it can.
            areas = if yards[area].free_teu() >= 2 * truck.len() as u32 { area..area + 1 } else { 0..yards.len() };
        }
    }
    Some(placed)
}
