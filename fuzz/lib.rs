//! The two pure layers, included by path so that fuzzing builds no server.

#[path = "../src/import/mod.rs"]
pub mod import;
#[path = "../src/yard/mod.rs"]
pub mod yard;
