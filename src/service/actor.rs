//! Who asks for a change, and what they believe to be changing.

use std::sync::Arc;

use sha2::{Digest, Sha256};
use uuid::Uuid;

use super::keyed::Attempt;
use crate::terminal::{Code, ContainerRecord, Result, Terminal};
use crate::yard::{ContainerNumber, quoted};

pub struct Actor {
    /// Recorded with each event.
    pub name: String,
    pub precondition: Option<Precondition>,
    /// If the request has an idempotency key.
    pub attempt: Option<Arc<Attempt>>,
}

/// That a block, a call or a box is as the client last read it.
pub struct Precondition {
    pub subject: Subject,
    pub expected: Expected,
}

pub enum Subject {
    Block(String),
    Call(String),
    Container(ContainerNumber),
}

pub enum Expected {
    /// It exists, with one of these tags.
    Tagged(Vec<String>),
    Present,
    Absent,
}

/// Differs between any two states of a block or a call, even after a restore or a failover.
pub fn tag(revision: Uuid) -> String {
    revision.simple().to_string()
}

/// Differs wherever the box's place or facts do.
pub fn container_tag(record: &ContainerRecord) -> String {
    let ContainerRecord { block, slot, whereabouts, cargo, call, booking, port, weight_kg, customer, papers, .. } =
        record;
    let facts = serde_json::json!([block, slot, whereabouts, cargo, call, booking, port, weight_kg, customer, papers]);
    Sha256::digest(facts.to_string()).iter().take(16).map(|byte| format!("{byte:02x}")).collect()
}

impl Actor {
    pub fn named(name: &str) -> Self {
        Self { name: name.into(), precondition: None, attempt: None }
    }

    /// Refuses a request whose precondition fails. `stored` is the terminal before any change.
    pub(super) fn check(&self, stored: &Terminal) -> Result<()> {
        let Some(Precondition { subject, expected }) = &self.precondition else { return Ok(()) };
        let (name, own) = match subject {
            Subject::Block(id) => {
                // One that is being created is stored at version 0.
                let record = stored.blocks.get(id).map(|block| &block.record).filter(|record| record.version > 0);
                (format!("block {}", quoted(id)), record.map(|record| tag(record.revision)))
            }
            Subject::Call(id) => {
                (format!("call {}", quoted(id)), stored.calls.get(id).map(|call| tag(call.record.revision)))
            }
            Subject::Container(number) => (number.to_string(), stored.containers.get(number).map(container_tag)),
        };
        let (header, detail) = match (expected, own) {
            (Expected::Absent, None) | (Expected::Present, Some(_)) => return Ok(()),
            (Expected::Tagged(tags), Some(own)) if tags.contains(&own) => return Ok(()),
            (Expected::Absent, _) => {
                ("If-None-Match", format!("{name} exists already; choose another id, or edit that one"))
            }
            _ => ("If-Match", format!("{name} has changed since it was read; read it again, and repeat the change")),
        };
        Err(Code::PreconditionFailed.because(detail).at(header))
    }
}
