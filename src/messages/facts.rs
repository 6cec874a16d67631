//! What a message's facts about a box come to in the terminal's words.

use crate::import::edifact::BoxFacts;
use crate::terminal::Stated;
use crate::yard::{ContainerNumber, Weight};

/// The usual weight, with a warning unless the box is empty.
pub fn assumed_weight(facts: &BoxFacts, warnings: &mut Vec<String>) -> Weight {
    if let Some(length) = facts.length.filter(|_| facts.is_empty) {
        return Weight::tare(length);
    }
    let kg = Weight::USUAL.kg();
    warnings.push(facts.note(format!("nothing gives the box's weight, so it is taken to be {kg} kg")).to_string());
    Weight::USUAL
}

/// The boxes with their numbers, which only a COPARN may leave out.
pub fn numbered(boxes: &[BoxFacts]) -> impl Iterator<Item = (&ContainerNumber, &BoxFacts)> {
    boxes.iter().filter_map(|facts| Some((facts.number.as_ref()?, facts)))
}

/// A message that is silent about special needs does not deny those that are known.
pub fn stated(facts: &BoxFacts) -> Stated {
    let out_of_gauge = facts.out_of_gauge.then_some(true);
    let other_imo_classes =
        Some(facts.imo_classes.iter().skip(1).copied().collect()).filter(|_| facts.imo_classes.len() > 1);
    let imo_class = facts.imo_classes.first().copied();
    Stated {
        length_ft: facts.length,
        size_type: None,
        reefer: facts.reefer,
        imo_class,
        other_imo_classes,
        out_of_gauge,
        empty: facts.is_empty.then_some(true),
    }
}
