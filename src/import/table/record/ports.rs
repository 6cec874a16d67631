//! The port at which a row's boxes leave the ship.

use super::Record;
use crate::import::options::LOCODE_CHARS;
use crate::import::table::names::Fit;
use crate::import::{Field, text};
use crate::yard::{Invalid, Port};

impl Record<'_> {
    /// A second port wins if the ship calls there, since the box goes on from it by another.
    pub fn port(&mut self) -> Option<Port> {
        let Some(second) = self.filled(Field::SecondPort).next() else { return self.port_in(Field::Port) };
        let options = self.options;
        let known = |field| options.known_port(&text::narrow(self.raw(field)?));
        let knows_none = options.known_ports().next().is_none();
        let field = match (known(Field::Port), known(Field::SecondPort)) {
            (Some(first), Some(other)) if first != other => {
                let is_sure = second.fit > Fit::Guessed;
                let taken = if is_sure { other } else { first };
                let warning =
                    format!("the box is for {first} by way of {other}, and is taken to leave the ship at {taken}");
                self.warn_once(second.index, &format!("{first} {other}"), warning);
                if is_sure { Field::SecondPort } else { Field::Port }
            }
            (None, Some(_)) => Field::SecondPort,
            _ if knows_none || !self.has(Field::Port) => Field::SecondPort,
            _ => Field::Port,
        };
        self.port_in(field)
    }

    fn is_here(&self, field: Field) -> Option<bool> {
        let (own, port) = self.options.place.as_ref().zip(self.raw(field))?;
        Some(text::is_same_port(own.as_str(), &text::port_code(port)))
    }

    /// In a discharge list: whether it names a UN/LOCODE of discharge that is not this terminal's, and goes on by no call.
    pub fn is_for_another_port(&self) -> bool {
        let is_code =
            self.raw(Field::Port).is_some_and(|port| self.options.elsewhere(&text::port_code(port)).is_some());
        is_code
            && self.raw(Field::Port).is_some_and(|port| text::port_code(port).len() == LOCODE_CHARS)
            && !self.has(Field::OnwardCall)
    }

    /// In a discharge list: the call that a transhipment leaves on, and its port there.
    pub fn onward(&mut self) -> Option<(String, Port)> {
        let call = self.vessel_visit(Field::OnwardCall)?;
        let fields = [Field::NextPort, Field::SecondPort, Field::Port];
        let Some(field) = fields.into_iter().find(|&field| self.has(field) && self.is_here(field) != Some(true)) else {
            self.warn("the transhipment has no port, so it will be stacked with no call; add a column Next POD");
            return None;
        };
        Some((call, self.port_in(field)?))
    }

    fn port_in(&mut self, field: Field) -> Option<Port> {
        let options = self.options;
        self.parse(field, |text| match options.known_port(text) {
            Some(port) => Ok(port.clone()),
            None if options.ports.is_empty() => text::port_code(text).parse(),
            None => {
                let port: Port = text.parse()?;
                let rotation = options.ports.iter().map(Port::as_str).collect::<Vec<_>>().join(", ");
                Err(Invalid(format!("{port} is not a port of this call; use one of {rotation}, or add it to the call")))
            }
        })
    }
}
