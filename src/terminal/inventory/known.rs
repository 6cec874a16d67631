//! What is known of boxes beyond the blocks in hand.

use crate::terminal::{Code, ContainerRecord, Result, Terminal, VerifiedWeight, Whereabouts};
use crate::yard::ContainerNumber;
use std::collections::HashMap;

#[derive(Debug, Default)]
pub struct Known {
    pub in_yard: HashMap<ContainerNumber, ContainerRecord>,
    pub weights: HashMap<ContainerNumber, VerifiedWeight>,
}

impl Terminal {
    /// Refuses a box that is in this or any other block.
    pub(in crate::terminal) fn check_absent(&self, known: &Known, number: &ContainerNumber) -> Result<()> {
        let Some(there) = self.containers.get(number).or(known.in_yard.get(number)) else { return Ok(()) };
        let place = match there.whereabouts {
            Whereabouts::Stack => match self.place_of(there) {
                Ok(place) => format!("in the yard, at {place}"),
                Err(_) => format!("in the yard, in block {}", there.block),
            },
            Whereabouts::Truck => format!("on a truck that waits for the crane of block {}", there.block),
            Whereabouts::Ship => "aboard a ship that is still loading".into(),
        };
        let detail = format!("{number} is already {place}; check the number, or correct its record");
        Err(Code::AlreadyInYard.because(detail).at("number"))
    }
}
