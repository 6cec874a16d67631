//! An import's slot in a controller's words. Every fact is read off the yard and the forecast, so it is true under any strategy.

use chrono::Timelike;

use crate::forecast::{Hours, Stay, time_of};
use crate::planner::imports::Leaving;
use crate::terminal::Imports;
use crate::yard::{StackId, Yard, counted};

/// From this chance on, a rehandle is called likely, and below the other unlikely.
const LIKELY: f32 = 0.6;
const UNLIKELY: f32 = 0.25;
/// Further ahead, a weekday alone would be ambiguous.
const WEEK: Hours = 6.0 * 24.0;

impl Imports {
    /// As in "due on Tuesday morning", or for a forecast "expected about Tuesday".
    fn when(&self, stay: Stay, now: Hours) -> String {
        let median = || now + f64::from(self.dwell.quantiles(stay, now, [0.5])[0]);
        let at = stay.window().map_or_else(median, |window| window.from);
        let local = time_of(at).unwrap_or_default().with_timezone(&self.time_zone);
        let day = local.format(if (at - now).abs() < WEEK { "%A" } else { "%A %-d %B" });
        match (stay.window(), local.hour()) {
            (None, _) => format!("expected about {day}"),
            (_, 0..5) => format!("due in the small hours of {day}"),
            (_, 5..12) => format!("due on {day} morning"),
            (_, 12..18) => format!("due on {day} afternoon"),
            _ => format!("due on {day} evening"),
        }
    }

    /// The chance that the box below leaves first.
    fn chance_before(&self, below: Stay, own: Stay, now: Hours) -> f32 {
        let leaves = self.dwell.quantiles(own, now, [0.125, 0.375, 0.625, 0.875]);
        1.0 - self.dwell.staying(below, now, leaves).iter().sum::<f32>() / leaves.len() as f32
    }

    /// `yard` is as the crane finds it, and `leaving` goes by its ids.
    pub(super) fn explain(
        &self,
        yard: &Yard,
        leaving: &[Leaving],
        own: &Leaving,
        stack: StackId,
        now: Hours,
    ) -> String {
        let of = |stack: StackId| yard.boxes(stack).iter().map(|unit| &leaving[unit.id as usize]);
        let when = self.when(own.stay, now);
        let chances = of(stack).map(|below| (self.chance_before(below.stay, own.stay, now), below));
        let Some((chance, first)) = chances.max_by(|a, b| a.0.total_cmp(&b.0)) else {
            let bay = || yard.stacks_in(yard.bay(stack)).flat_map(of);
            return match bay().filter(|other| own.shares_bill(other)).count() {
                0 if bay().next().is_none() => format!("On the ground, in an empty bay. It is {when}."),
                0 => format!("On the ground, where it buries nothing. It is {when}."),
                boxes => format!("On the ground, beside {} of the same bill, {when}.", counted(boxes, "box", "boxes")),
            };
        };
        let boxes = counted(of(stack).count(), "box", "boxes");
        if of(stack).all(|below| own.shares_bill(below) && (own.any_of_bill || below.stay == own.stay)) {
            return format!("On {boxes} of the same bill, {when}.");
        }
        let which = if of(stack).count() == 1 { "" } else { "the first " };
        let theirs = if first.is_export { "an export".into() } else { self.when(first.stay, now) };
        let outcome = match chance {
            ..UNLIKELY => "it should leave first",
            LIKELY.. => "a rehandle is likely",
            _ => "either may leave first",
        };
        format!("On {boxes}, {which}{theirs}. This one is {when}, so {outcome}.")
    }
}
