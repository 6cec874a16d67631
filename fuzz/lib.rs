//! The two pure layers, included by path so that fuzzing builds no server.

#![allow(unfulfilled_lint_expectations, reason = "clippy spares names that are public, as all are here")]

#[path = "../src/import/mod.rs"]
pub mod import;
#[path = "../src/yard/mod.rs"]
pub mod yard;
