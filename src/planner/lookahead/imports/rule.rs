//! What a rule for imports is told, and what it provides.

use crate::forecast::{Dwell, Hours, Stay};
use crate::yard::{Cargo, StackId, Yard};

/// How one box will leave.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Leaving {
    pub stay: Stay,
    /// Boxes with equal numbers share a bill, or came off one ship.
    pub bill: Option<u32>,
    pub ship: Option<u32>,
    /// Its trucks take any box of its bill.
    pub any_of_bill: bool,
    pub is_export: bool,
}

impl Leaving {
    pub fn shares_bill(&self, other: &Leaving) -> bool {
        self.bill.is_some() && self.bill == other.bill
    }
}

#[derive(Clone)]
pub struct ImportBlock<'a> {
    pub yard: Yard,
    /// By `Unit::id`, for the boxes that stand and then for those that are being discharged.
    pub leaving: &'a [Leaving],
    /// How long its crane is still busy.
    pub backlog_s: f64,
    /// The exports that it still expects by truck.
    pub exports_due: u32,
}

/// What is known of the time ahead.
#[derive(Clone, Copy)]
pub struct Prospect<'a> {
    pub dwell: &'a Dwell,
    pub now: Hours,
    /// A sample of the boxes that are still to be discharged. It may be empty.
    pub coming: &'a [Stay],
    /// How many of them each block can expect: short ones, and long ones.
    pub due: [f32; 2],
}

/// Why a box is being set down.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Occasion {
    Discharge,
    /// It is in the way of a truck's box.
    Relocation,
    Restack,
}

/// A box that hangs in the crane.
#[derive(Clone, Copy)]
pub struct Lifted<'a> {
    pub cargo: Cargo,
    pub leaving: &'a Leaving,
    pub occasion: Occasion,
}

/// What a rule makes of the crane's own seconds, for one box.
#[derive(Debug, Clone, Copy)]
pub struct Leanings {
    /// What a second of travel counts for, against one of the rule's scores.
    pub travel: f32,
    /// In seconds: for a crane that is about to keep the quay waiting.
    pub backlog: f32,
    /// In seconds: what a restack must gain beyond its cost.
    pub margin: f32,
    /// The share of a box's score that is saved when its truck takes it, rather than another of its bill.
    pub relief: f32,
}

pub trait Rule {
    /// The seconds that the box will cost later on each of these stacks. The travel to them is not counted.
    fn scores(&self, block: &ImportBlock, lifted: Lifted, stacks: &[StackId]) -> Vec<f32>;

    fn leanings(&self, block: &ImportBlock, lifted: Lifted) -> Leanings;

    /// Whether it would think of moving the stack's top box in idle time.
    fn would_restack(&self, block: &ImportBlock, stack: StackId) -> bool;
}
