//! Any bytes give messages, a ship's plan or a refusal, and line breaks never change the segments.

#![no_main]

use stackplan_fuzz::import::edifact::{self, MessageType, Outcome, syntax};
use stackplan_fuzz::import::{Options, dcsa, read_ship_plan};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let wrapped = bytes.chunks(7).collect::<Vec<_>>().join(&b"\r\n"[..]);
    assert_eq!(syntax::segments(bytes), syntax::segments(&wrapped));

    let options = Options { time_zone: chrono_tz::Europe::Berlin, place: "DEHAM".parse().ok(), ..Options::default() };
    for message in edifact::read(bytes, &options).unwrap_or_default().messages {
        let Outcome::Order(order) = message.outcome else { continue };
        assert!(!order.boxes.is_empty() || order.function.value.removes());
        for facts in order.boxes {
            assert!(facts.count.value >= 1);
            match order.message_type {
                MessageType::Coparn => assert!(facts.booking.is_some()),
                _ => assert!(facts.number.is_some()),
            }
        }
    }
    let place = options.place.clone().filter(|_| bytes.len().is_multiple_of(2));
    if let Ok(plan) = read_ship_plan(bytes, &Options { place, ..options.clone() }) {
        assert!(!plan.entries.is_empty() && plan.entries.iter().all(|row| row.slot.cell.is_some()));
    }
    _ = edifact::read_discharge_list(bytes, &options);
    // An interchange may come inside JSON, so these inputs reach the event reader too.
    assert!(dcsa::read(bytes, &options).unwrap_or_default().iter().all(|event| event.fingerprint.len() == 64));
});
