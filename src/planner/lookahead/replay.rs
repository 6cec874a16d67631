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
        (site.blocks.iter().map(|block| block.yard.clone()).collect(), Scores::new(site));
    let bookings = site.calls.iter().flat_map(|open_call| &open_call.bookings);
    let bookings: std::collections::HashMap<_, _> =
        bookings.map(|&(booking, _, kind)| (booking.id, (booking.cargo, kind))).collect();
    stacks.expect(site, &study.sampler.expected);
    for truck in trucks {
        let mut blocks = 0..yards.len();
        for (cargo, kind) in truck.iter().map(|id| bookings[id]) {
            let is_ordinary = |block: usize| !site.blocks[block].layout().needs_special_bay(cargo);
            let arriving =
                Arriving { booked: Some(kind).filter(|_| blocks.clone().all(is_ordinary)), ..Arriving::of(kind, 0.0) };
            stacks.count_in(site, &arriving);
            let (view, mut best) = (View { site, stacks: &stacks, next: NextBox::new(site, &arriving) }, None);
            for index in blocks.clone().filter(|&block| site.blocks[block].serves[view.next.call]) {
                let (block, yard) = (&site.blocks[index], &yards[index]);
                for (stack, score) in scores.of_each(variant, &view, index).into_iter().enumerate() {
                    let bay = block.bays.start + stack / block.rows;
                    let rating = (site.is_special[bay] && is_ordinary(index), score);
                    if best.is_none_or(|(least, _)| rating < least) && yard.accepts(cargo, stack) {
                        best = Some((rating, (index, bay, stack)));
                    }
                }
            }
            let (_, (block, bay, stack)) = best?;
            yards[block].put(stack, Unit { id: 0, cargo, priority: Priority::UNKNOWN });
            stacks.put(site, bay, site.blocks[block].first_stack + stack, kind);
            placed.push((block, stack));
            // One block serves a truck, if it can.
            blocks = if yards[block].free_teu() >= 2 * truck.len() as u32 { block..block + 1 } else { 0..yards.len() };
        }
    }
    Some(placed)
}
