//! Plays a case on a `Terminal`, telling the planner only what is known at each moment.

mod changes;
mod outcome;
mod player;
mod sequence;
mod shift;

pub use self::outcome::{Objective, Outcome, Placed, Stopped};
use self::player::Player;
pub use self::shift::{Dispatch, Waits, play_shift};
use super::Case;
use super::case::Event;
use crate::planner::{Budget, Planner};
use crate::terminal::{Code, Failure};
use crate::yard::{Invalid, Time};

/// Apart from the timings, equal input gives an equal outcome.
pub fn play(case: &Case, planner: &dyn Planner, objective: Objective, budget: &Budget) -> Result<Outcome, Stopped> {
    play_watched(case, planner, objective, budget, &|| {})
}

/// Calls `progress` after each arrival.
pub fn play_watched(
    case: &Case,
    planner: &dyn Planner,
    objective: Objective,
    budget: &Budget,
    progress: &dyn Fn(),
) -> Result<Outcome, Stopped> {
    case.check()?;
    let mut player = Player::new(case, planner, objective, budget);
    for (at, event) in case.events().into_iter().map(|(at, event)| (at, Some(event))).chain([(Time::MAX_UTC, None)]) {
        let foul = |failure: Failure| match failure.code {
            Code::Internal => Stopped::Foul { at, why: failure.detail },
            _ => Invalid(failure.detail).into(),
        };
        player.load_out_before(at).map_err(foul)?;
        match event {
            Some(Event::Register(index)) => player.register(&case.calls[index]).map_err(foul)?,
            Some(Event::Arrive(index)) => player.arrive(&case.arrivals[index]).map(|()| progress())?,
            Some(Event::Change(index)) => {
                player.change(&case.changes[index].what).map_err(|why| Invalid(format!("changes[{index}]: {why}")))?
            }
            None => {}
        }
    }
    Ok(player.outcome)
}

#[cfg(test)]
mod tests;
