//! Servers to test against, and requests that most tests need.

mod client;
mod database;
pub mod edifact;
pub mod faults;
pub mod relay;
mod server;
mod yard;

pub use client::{Client, Reply};
pub use database::{Database, sql};
pub use server::{Server, stackplan};
pub use yard::{booking, call_body, loaded, number, stock};
