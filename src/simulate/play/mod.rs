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
    play_to_the_end(Player::new(case, planner, objective, budget), progress)
}

/// A truck that finds no room is turned away and counted, and the case goes on.
#[cfg(feature = "bench")]
pub fn play_crowded(case: &Case, planner: &dyn Planner, budget: &Budget) -> Result<Outcome, Stopped> {
    case.check()?;
    let mut player = Player::new(case, planner, Objective::Crane, budget);
    player.turns_trucks_away = true;
    play_to_the_end(player, &|| {})
}

fn play_to_the_end(mut player: Player, progress: &dyn Fn()) -> Result<Outcome, Stopped> {
    let case = player.case;
    for (at, event) in case.events().into_iter().map(|(at, event)| (at, Some(event))).chain([(Time::MAX_UTC, None)]) {
        let foul = |failure: Failure| match failure.code {
            Code::Internal => Stopped::Foul { at, why: failure.detail },
            _ => Invalid(failure.detail).into(),
        };
        player.load_out_before(at).map_err(foul)?;
        match event {
            Some(Event::Register(index)) => player.register(&case.calls[index]).map_err(foul)?,
            Some(Event::Arrive(index)) => match player.arrive(&case.arrivals[index]) {
                Err(Stopped::NoRoom { .. }) if player.turns_trucks_away => player.outcome.turned_away += 1,
                other => other.map(|()| progress())?,
            },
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
