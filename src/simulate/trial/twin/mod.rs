//! A log's moves, told to the service's own twin and added up by its own report.
//!
//! The `schedule` gives the calls and lists that the log implies, and the `ground` its blocks. The `telling` turns its
//! moves into news.

mod ground;
mod schedule;
mod telling;
pub(super) mod trial;
