//! What is said of a box, before its booking or its record fills in the rest.

use crate::terminal::{ContainerRecord, Failure, Result};
use crate::yard::{Cargo, ContainerNumber, ImoClass, ImoClasses, Length, Port, SizeType, Weight};

#[derive(Debug, Clone)]
pub struct Declared {
    pub number: ContainerNumber,
    pub booking: Option<String>,
    pub port: Option<Port>,
    pub weight: Option<Weight>,
    pub stated: Stated,
}

impl From<&ContainerRecord> for Declared {
    fn from(container: &ContainerRecord) -> Self {
        let ContainerRecord { number, booking, port, weight_kg: weight, cargo, .. } = container.clone();
        Self { number, booking, port, weight, stated: cargo.into() }
    }
}

/// What is said about a box's size and special needs.
#[derive(Debug, Clone, Copy, Default)]
pub struct Stated {
    pub length_ft: Option<Length>,
    pub size_type: Option<SizeType>,
    pub reefer: Option<bool>,
    pub imo_class: Option<ImoClass>,
    pub other_imo_classes: Option<ImoClasses>,
    pub out_of_gauge: Option<bool>,
    pub empty: Option<bool>,
}

impl Stated {
    pub fn length(self) -> Option<Length> {
        self.length_ft.or(self.size_type.map(|size| size.length))
    }

    /// The box, with what is not stated taken from `booked`.
    pub fn cargo(self, booked: Option<Cargo>) -> Result<Cargo> {
        if let Some((length, size)) = self.length_ft.zip(self.size_type).filter(|(length, size)| *length != size.length)
        {
            let stated = length.feet();
            let coded = size.length.feet();
            let detail = format!("the length is {stated} ft, but the size code means {coded} ft; correct one of them");
            return Err(Failure::invalid("size_type", detail));
        }
        let missing = || Failure::invalid("length_ft", "the box has no length; state its length or its size code");
        let length = self.length().or(booked.map(|cargo| cargo.length)).ok_or_else(missing)?;
        let booked = booked.unwrap_or(Cargo::plain(length));
        let cargo = Cargo {
            length,
            reefer: self.reefer.unwrap_or(booked.reefer || self.size_type.is_some_and(|size| size.reefer)),
            out_of_gauge: self
                .out_of_gauge
                .unwrap_or(booked.out_of_gauge || self.size_type.is_some_and(|size| size.is_platform)),
            empty: self.empty.unwrap_or(booked.empty),
            ..booked
        };
        // Naming one of its classes does not deny the others.
        let is_as_booked = self.imo_class.is_none_or(|class| booked.imo_classes().any(|own| own == class));
        Ok(match self.other_imo_classes {
            None if is_as_booked => cargo,
            others => cargo
                .with_classes(self.imo_class.or(booked.imo_class).into_iter().chain(others.unwrap_or_default().iter())),
        })
    }
}

impl From<Cargo> for Stated {
    fn from(Cargo { length, reefer, imo_class, other_imo_classes, out_of_gauge, empty }: Cargo) -> Self {
        let reefer = Some(reefer);
        let out_of_gauge = Some(out_of_gauge);
        let other_imo_classes = Some(other_imo_classes).filter(|others| !others.is_empty());
        Self {
            length_ft: Some(length),
            size_type: None,
            reefer,
            imo_class,
            other_imo_classes,
            out_of_gauge,
            empty: Some(empty),
        }
    }
}
