//! Bookings whose trucks come close together, however wide their window is.

use super::lateness::Lateness;
use super::{Expected, Hours, Window};

/// Boxes beyond the first of their booking, among the bookings that have begun, before the call can tell.
const LEAST_EVIDENCE: u32 = 12;
/// With no bursts, those boxes have come as often as any other. This much of the way from there to all of them is a burst.
const CLEAR: f64 = 0.25;

/// How long a booking takes from its first truck to its last, if this call's bookings come in bursts.
pub(super) fn length(bookings: &[&Expected]) -> Option<Hours> {
    let (mut come, mut booked, mut followed, mut followers, mut spans) = (0, 0, 0, 0, 0.0);
    for booking in bookings {
        booked += booking.due;
        let Some(seen) = booking.seen else { continue };
        (come, booked) = (come + seen.boxes, booked + seen.boxes);
        (followed, followers) = (followed + seen.boxes - 1, followers + seen.boxes - 1 + booking.due);
        // n times that are spread evenly over a length span (n - 1) / (n + 1) of it.
        spans += (seen.last_at - seen.first_at) * f64::from(seen.boxes + 1);
    }
    let usual = f64::from(come) / f64::from(booked.max(1));
    let is_clear = f64::from(followed) > (usual + CLEAR * (1.0 - usual)) * f64::from(followers);
    (followers >= LEAST_EVIDENCE && is_clear && spans > 0.0).then(|| spans / f64::from(followed))
}

/// A booking with a much wider window, as a short window that may slide anywhere within the wide one.
pub(super) fn narrowed(booking: &Expected, length: Hours) -> Option<(Expected, Lateness)> {
    let Window { from, until } = booking.window;
    let slack = until - from - length;
    let window = Window { from, until: from + length };
    let short = || Expected { customer: None, window, due: booking.due, seen: booking.seen };
    (slack > length).then(|| (short(), Lateness { mean: slack / 2.0, spread: slack / 6.0 }))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Twenty bookings of four boxes, of which each of the `begun` has had `come`, two hours apart.
    fn length_after(begun: usize, come: u64) -> Option<Hours> {
        let mut bookings =
            vec![Expected { customer: None, window: Window { from: 0.0, until: 200.0 }, due: 4, seen: None }; 20];
        bookings[..begun].iter_mut().for_each(|booking| (0..come).for_each(|no| booking.record(2.0 * no as f64, no)));
        length(&bookings.iter().collect::<Vec<_>>())
    }

    #[test]
    fn a_few_whole_bookings_are_bursts_and_a_little_of_each_is_not() {
        assert_eq!([length_after(5, 4), length_after(20, 2), length_after(1, 4)], [Some(10.0), None, None]);
    }
}
