//! The EDIFACT tokenizer.

use proptest::prelude::*;

use crate::import::edifact::syntax::segments;
use crate::yard::testing::seeded;

#[test]
fn separators_last_for_one_interchange() {
    let read = segments(b"UNA|*,# ~UNB*UNOC|3~FTX*a+b#*c~UNZ*0~UNB+UNOC:3'FTX+a*b?+c'").unwrap();
    assert_eq!((read[1].get(1, 0), read[4].get(1, 0)), ("a+b*c", "a*b+c"));
}

#[test]
fn una_inside_a_message_is_only_data() {
    let read = segments(b"UNH+1'UNA|*,# ~'NAD+CZ+UNA:LUNA'").unwrap();
    assert_eq!((read[2].get(2, 0), read[2].get(2, 1)), ("UNA", "LUNA"));
}

#[test]
fn una_survives_the_loss_of_its_space() {
    assert_eq!(segments(b"UNA:+.?\n'UNB+UNOC:3'").unwrap()[0].get(1, 1), "3");
}

#[test]
fn latin_1_and_utf_8_may_share_a_file() {
    let read = segments(b"NAD+CZ+GR\xdcN'NAD+CZ+GR\xc3\n\x9cN'").unwrap();
    assert_eq!((read[0].get(2, 0), read[1].get(2, 0)), ("GRÜN", "GRÜN"));
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn what_is_written_is_read_back_under_any_separators_and_wrapping(
        data in prop::collection::vec(prop::collection::vec("[A-Z0-9:+?'|*#~ Øé]{0,8}", 1..4), 1..5),
        signs in prop::sample::select(&[":+?'", "|*#~", "+:'?"][..]),
        width in 1..90usize,
    ) {
        let [component, element, release, end] = [0, 1, 2, 3].map(|place| &signs[place..=place]);
        let released = |text: &String| -> String {
            text.chars().map(|c| format!("{}{c}", if signs.contains(c) { release } else { "" })).collect()
        };
        let written = |parts: &Vec<String>| parts.iter().map(released).collect::<Vec<_>>().join(component);
        let elements: Vec<String> = data.iter().map(written).collect();
        let text = format!("UNA{component}{element}.{release} {end}FTX{element}{}{end}", elements.join(element));
        let read = segments(&text.as_bytes().chunks(width).collect::<Vec<_>>().join(&b"\r\n"[..])).unwrap();
        prop_assert!(read.len() == 1 && read[0].complete);
        for (element, parts) in data.iter().enumerate() {
            for (component, part) in parts.iter().enumerate() {
                prop_assert_eq!(read[0].get(element + 1, component), part.trim());
            }
        }
    }

    #[test]
    fn any_bytes_give_segments_of_which_only_the_last_is_incomplete(
        bytes in prop::collection::vec(any::<u8>(), 0..400),
    ) {
        prop_assert!(segments(&bytes).unwrap().iter().rev().skip(1).all(|segment| segment.complete));
    }
}
