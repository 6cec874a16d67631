//! The port at which a row's boxes leave the ship.

use super::Record;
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
