//! Times, weights and cargo that cannot be right. They are accepted all the same, and quoted in a warning.

use std::fmt::Display;

use chrono::{SecondsFormat, TimeDelta};

use crate::terminal::{CallState, Terms};
use crate::yard::{Block, Cargo, ContainerNumber, Time, Weight, Zone, quoted};

/// Heavy flat racks go beyond the highest rating, with out-of-gauge cargo.
const HEAVIEST_OUT_OF_GAUGE_KG: u32 = 60_000;
/// A little under the lightest empty boxes, short and long.
const LIGHTEST_KG: [u32; 2] = [1_800, 3_000];
/// Longer than any call receives for, and shorter than the slip of a mistyped year.
pub const FAR: TimeDelta = TimeDelta::days(180);
/// What clocks, zones and a vessel's unrecorded delay can explain.
const NEAR: TimeDelta = TimeDelta::days(2);

fn shown(time: Time) -> String {
    time.to_rfc3339_opts(SecondsFormat::Secs, true)
}

/// Where the `cargo` is not known, only a weight that no box can have is doubted.
pub fn of_weight(subject: impl Display, weight: Weight, cargo: Option<Cargo>) -> Option<String> {
    let least = LIGHTEST_KG[usize::from(cargo.is_some_and(|cargo| cargo.length.is_long()))];
    let most =
        if cargo.is_none_or(|cargo| cargo.out_of_gauge) { HEAVIEST_OUT_OF_GAUGE_KG } else { Weight::HIGHEST_RATING_KG };
    let kg = weight.kg();
    let doubt = || format!("{subject} is said to weigh {kg} kg, but such a box weighs {least} to {most}; check it");
    (!(least..=most).contains(&kg)).then(doubt)
}

/// For a box with dangerous goods on a booking that declares none.
pub(in crate::terminal) fn of_danger(number: &ContainerNumber, cargo: Cargo, booked: &Terms) -> Option<String> {
    let class = cargo.imo_class.filter(|_| booked.cargo.imo_class.is_none())?;
    let reference = quoted(&booked.reference);
    Some(format!("{number} has goods of IMO class {class}, but booking {reference} declares none; check its papers"))
}

/// The first entry with a doubtful weight and the first with a doubtful window, and how many there are of each.
pub(in crate::terminal) fn of_bookings(call: &CallState) -> impl Iterator<Item = String> {
    let departs_at = call.record.departs_at;
    let weight = |terms: &Terms| {
        of_weight(format_args!("a box of booking {}", quoted(&terms.reference)), terms.weight_kg, Some(terms.cargo))
    };
    let window = |terms: &Terms| {
        let begins = terms.expected_at.filter(|&at| at > departs_at + NEAR);
        let ends = [terms.expected_at, terms.expected_until].into_iter().flatten();
        let at = shown(begins.or(ends.into_iter().find(|&at| (at - departs_at).abs() > FAR))?);
        let (reference, departs_at) = (quoted(&terms.reference), shown(departs_at));
        Some(format!("booking {reference} is expected at {at}, but its vessel departs at {departs_at}; check both"))
    };
    let summed_up = |doubt: &dyn Fn(&Terms) -> Option<String>| {
        let mut doubts = call.bookings.iter().filter_map(|booking| doubt(&booking.terms));
        Some(match (doubts.next()?, doubts.count()) {
            (first, 0) => first,
            (first, more) => format!("{first} (and {more} more like it)"),
        })
    };
    [summed_up(&weight), summed_up(&window)].into_iter().flatten()
}

/// A warning about a truck's time, and the time to plan with if that one would mislead. `clock` is its call's.
pub(in crate::terminal) fn of_arrival(
    [at, received_at]: [Time; 2],
    call: &CallState,
    clock: Option<Time>,
) -> (Option<String>, Option<Time>) {
    let departs_at = call.record.departs_at;
    if (at - received_at).abs() <= NEAR {
        return (None, None);
    }
    let windows = call.bookings.iter().flat_map(|booking| [booking.terms.expected_at, booking.terms.expected_until]);
    let is_far = windows.chain([clock, Some(departs_at)]).flatten().all(|known| (at - known).abs() > FAR);
    // A first time that is too early cannot hold the clock ahead, and it may be the departure that is wrong.
    let instead = clock.or(Some(departs_at.min(received_at)).filter(|_| at > departs_at)).filter(|_| is_far);
    let remedy = if instead.is_some() { "the block's clock ignores it, so check the year" } else { "check both" };
    let doubt = || format!("it arrived at {}, but its vessel departs at {}; {remedy}", shown(at), shown(departs_at));
    ((is_far || at > departs_at + NEAR).then(doubt), instead)
}

/// For a past truck that came very far from its window.
pub fn of_past_arrival(voyage: &str, expected_at: Time, arrived_at: Time) -> Option<String> {
    let (voyage, [due, came]) = (quoted(voyage), [expected_at, arrived_at].map(shown));
    let doubt = format!("in voyage {voyage}, a truck that was expected at {due} came at {came}; check the year");
    ((arrived_at - expected_at).abs() > FAR).then_some(doubt)
}

/// Warnings for a special box in a block that does not list bays for it.
pub(in crate::terminal) fn unzoned(name: &str, block: &Block, cargo: Cargo) -> impl Iterator<Item = String> {
    let unlisted = move |zone: &Zone| zone.is_needed_by(cargo) && block.zone(*zone).is_none();
    let warn = move |zone: Zone| format!("block {name} lists no {}, so boxes that need them go anywhere", zone.name());
    Zone::ALL.into_iter().filter(unlisted).map(warn)
}
