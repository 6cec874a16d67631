//! `lookahead` and `practice` for imports, which leave by truck in an order that can only be forecast.
//!
//! A `rule` scores the stacks for a box. The same scores choose all its `moves`: the slot at discharge, each relocation,
//! the box for a truck that takes any, and restacks. The `fitted` rule reads them off a `survey` of the forecast.

mod fitted;
mod ground;
mod moves;
mod practice;
mod rule;
mod survey;
#[cfg(test)]
mod tests;
mod weights;

pub use ground::length_without_room;
pub use moves::{clear_pair, discharge, pick_up, restack};
pub use rule::{ImportBlock, Leaving, Prospect, Rule};

/// `lookahead`'s rule, or with no forecast that of `practice`.
pub fn rule<'a>(is_forecast: bool, prospect: Prospect<'a>) -> Box<dyn Rule + 'a> {
    if is_forecast { Box::new(fitted::Fitted::new(prospect)) } else { Box::new(practice::Practice::new(prospect.now)) }
}
