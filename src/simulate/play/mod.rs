//! Plays traffic on a `Terminal` against the clock, telling the planner only what is known at each moment.
//!
//! The `Player` does what the service's clients would, and keeps the score. Its `cranes` work through their jobs as time
//! passes. A `Script` tells it what happens in a case.

mod changes;
#[cfg(feature = "bench")]
pub(super) mod coverage;
mod cranes;
mod fleet;
mod imports;
mod outcome;
mod player;
mod score;
mod script;
mod sequence;

pub use self::cranes::Dispatch;
pub use self::fleet::{FleetRules, Spreading};
pub(super) use self::imports::land;
pub use self::outcome::{Objective, Outcome, Placed, Stopped};
pub use self::player::Past;
pub(super) use self::player::Player;
pub use self::script::Rules;
use self::script::Script;
use super::Case;
use crate::planner::{Budget, Planner};
use crate::yard::Time;

/// Apart from the timings, equal input gives an equal outcome.
pub fn play(case: &Case, planner: &dyn Planner, rules: impl Into<Rules>, budget: &Budget) -> Result<Outcome, Stopped> {
    play_watched(case, planner, rules.into(), budget, &|| {})
}

/// Calls `progress` after each arrival.
pub fn play_watched(
    case: &Case,
    planner: &dyn Planner,
    rules: Rules,
    budget: &Budget,
    progress: &dyn Fn(),
) -> Result<Outcome, Stopped> {
    case.check()?;
    let mut script = Script::new(case, planner, rules, budget);
    script.play_until(Time::MAX_UTC, progress)?;
    script.end()
}

#[cfg(test)]
mod tests;
