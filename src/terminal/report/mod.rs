//! What a call has cost.

pub mod account;
pub mod figures;
