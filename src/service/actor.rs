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

/// That a block, a call, a box or a crane is as the client last read it.
pub struct Precondition {
    pub subject: Subject,
    pub expected: Expected,
}

pub enum Subject {
    Block(String),
    Call(String),
    Container(ContainerNumber),
    Crane(String),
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
    digest(&serde_json::json!([block, slot, whereabouts, cargo, call, booking, port, weight_kg, customer, papers]))
}

pub fn crane_tag(block: Option<&str>, in_service: bool) -> String {
    digest(&serde_json::json!([block, in_service]))
}

fn digest(facts: &serde_json::Value) -> String {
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
            // One that is out of the yard is in no terminal.
            Subject::Crane(_) => return Ok(()),
        };
        expected.check(&name, own)
    }

    /// The same for a crane, with its tag if it exists.
    pub(super) fn check_crane(&self, own: Option<String>) -> Result<()> {
        let Some(Precondition { subject: Subject::Crane(name), expected }) = &self.precondition else { return Ok(()) };
        expected.check(&format!("crane {}", quoted(name)), own)
    }
}

impl Expected {
    fn check(&self, name: &str, own: Option<String>) -> Result<()> {
        let (header, detail) = match (self, own) {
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
