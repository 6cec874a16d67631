//! The one path of every change: lock and load, apply, save, commit, then follow it up.
//!
//! Nothing is written until every check has passed, so a refused request changes nothing, and a dry run is the same
//! code without the save. Whoever changes a call holds all its blocks, so a block's lock also steadies its calls.

mod allocating;
mod differences;
mod follow_ups;
mod imports;
mod locked;
mod replanning;
mod rows;
mod whole;

pub use imports::ImportScope;
pub use locked::Transaction;
pub use rows::Scope;
