//! The weights of the fitted rule. Each has a unit, so that one set of defaults suits many cranes.

use self::Unit::{Bay, Move, Rehandle, Room};
use super::table::weights;
use crate::planner::Fit;
use crate::yard::Rates;

/// A weight stays within this many steps of its default.
const REACH: f32 = 8.0;

#[derive(Clone, Copy)]
pub enum Unit {
    /// The seconds of one bay of travel.
    Bay,
    /// Of a typical gantry move.
    Move,
    /// Of a rehandle at loading.
    Rehandle,
    /// The geometric mean of those two, for what costs travel while there is room, and rehandles once there is none.
    Room,
}

// Each line is a weight's unit, its defaults for cranes on rails and on tyres, and the size of a step. A step in any
// weight makes about the same difference.
weights! {
    (Unit, f32, f32, f32);
    /// For leaving the crane's bay, beyond the travel itself.
    leaving: Move, 1.13, 0.12, 0.2;
    /// For each bay of travel, beyond the travel itself; and more while the box's booking has others about to come.
    distance: Bay, 0.2, 0.13, 0.15;
    distance_of_run: Bay, 0.09, 0.38, 0.15;
    /// For leaving a bay that has room for all that is expected soon, and for leaving with such a booking.
    leaving_work: Move, 0.82, -0.01, 0.4;
    leaving_with_run: Move, 0.15, 0.53, 0.3;
    /// For a bay that has none of the group, and more the more of the group is still to come.
    new_to_group: Move, 0.67, 0.99, 0.3;
    new_to_large_group: Move, 0.14, -0.45, 0.3;
    /// For a bay that has none of the kind, or of the call.
    new_to_kind: Move, -0.45, 0.1, 0.2;
    new_to_call: Move, 0.71, 0.42, 0.2;
    /// For a whole bay of the group's own boxes, and of any.
    own_boxes: Move, 0.52, 0.22, 0.5;
    any_boxes: Move, 0.6, 0.78, 0.3;
    /// For a bay that has a stack's worth of the kind, and for one with no room for the group but in empty stacks.
    own_kind: Move, 0.23, -0.04, 0.3;
    closed_to_group: Move, 0.12, -0.02, 0.3;
    /// For a bay with room for all that is expected soon.
    serving: Move, 0.53, 0.14, 0.5;
    /// For each bay from the middle of the group, of the call, of the bays that are in use now, and from the first bay.
    from_group: Bay, 0.57, -0.11, 0.12;
    from_call: Bay, 0.21, 0.17, 0.1;
    from_work: Bay, 0.3, 0.83, 0.15;
    from_start: Bay, 0.03, -0.11, 0.05;
    /// For a block with none of the group; for each bayful there of the group and of the call; for holding all the group.
    block_new_to_group: Move, 0.05, 0.29, 0.5;
    group_in_block: Room, -0.07, 0.29, 0.15;
    call_in_block: Room, 0.24, 0.09, 0.05;
    group_share_in_block: Room, 0.36, 0.12, 0.3;
    /// For beginning a stack, and more as the boxes to come outnumber the empty ones.
    beginning: Room, 0.44, 0.34, 0.12;
    scarcity: Room, 0.63, 0.33, 0.15;
    /// For beginning one that the kind will not fill, or the group.
    small_kind: Room, 0.75, 0.33, 0.1;
    small_group: Room, 0.33, 0.23, 0.12;
    /// For beginning one that none of the group's boxes to come can go on, since all are lighter.
    heavy_on_ground: Room, 0.32, 0.41, 0.12;
    /// For each of the group's open stacks, when beginning another.
    open_stacks: Room, 0.004, 0.009, 0.02;
    /// For beginning one with a booking whose other boxes are about to come, and for doing so in a serving bay.
    beginning_a_run: Room, 0.1, -0.02, 0.12;
    run_in_serving_bay: Move, 0.65, -0.49, 0.5;
    /// For beginning a bay, or a pair of them, and for each bayful of empty stacks that the bay has.
    fresh_bay: Move, -0.27, -0.05, 0.4;
    fresh_pair: Move, 0.7, 0.52, 0.4;
    empty_stacks: Move, -0.73, -0.73, 0.3;
    /// For beginning one among other groups, with a group that could fill a bay by itself.
    beginning_among_others: Move, 0.07, 0.07, 0.3;
    /// For a whole stack's height under the box.
    height: Room, 0.39, 0.27, 0.1;
    /// For filling a stack, and for each stack's worth of room that the boxes about to come will not find on it.
    filling: Room, 0.12, 0.12, 0.08;
    cramping_a_run: Room, 0.28, -0.01, 0.12;
    /// On the group's lighter boxes; for each class between; and for the room that this denies to the classes between.
    on_lighter: Room, 0.71, 0.43, 0.08;
    lighter_by: Room, 0.09, 0.14, 0.05;
    shutting_out: Room, 0.43, 0.2, 0.25;
    /// For the room that it denies to the kind below, and to the boxes of that kind that are expected soon.
    covering_kind: Room, 0.22, 0.21, 0.15;
    /// On the group's heavier boxes; for each class between; by the height; and in a group of several holds.
    on_heavier: Rehandle, 0.42, 0.84, 0.08;
    heavier_by: Rehandle, 0.193, 0.157, 0.04;
    heavier_height: Rehandle, 0.25, 0.36, 0.08;
    heavier_in_large_group: Rehandle, 0.19, -0.11, 0.08;
    /// On the group's own, but with another port or length of the call further down.
    over_others: Rehandle, 0.43, 0.24, 0.1;
    /// On another group of the call; by the height; for the room denied to that group; and on a group of several holds.
    on_others: Rehandle, 0.78, 1.03, 0.1;
    others_height: Rehandle, 0.2, 0.23, 0.1;
    covering_others: Rehandle, 0.35, 0.14, 0.08;
    others_in_large_group: Rehandle, -0.12, 0.07, 0.08;
    /// On boxes that are sure to load later, and for the room denied to their group.
    on_later: Room, 0.75, 0.4, 0.12;
    covering_later: Room, 0.79, 0.64, 0.2;
    /// On a box that is sure to load earlier.
    on_earlier: Rehandle, 1.27, 1.37, 0.15;
    /// For going further than the next pair of bays, and for each bay of travel late in the call.
    going_far: Move, 0.03, 0.12, 0.15;
    late_distance: Bay, 0.37, 0.28, 0.15;
    /// For beginning a stack in a bay where the kind has room already, and for a kind of which many are to come.
    beginning_beside_own: Move, 0.21, 0.73, 0.3;
    frequent_kind: Room, -0.34, -0.24, 0.12;
    /// With an early stow plan: for how surely it wants the box below first, of the group and of another; and for being on another.
    wanted_first: Rehandle, 0.12, 0.38, 0.1;
    other_wanted_first: Rehandle, 0.81, 0.81, 0.2;
    on_planned_others: Rehandle, -0.23, -0.4, 0.15;
}

/// How far each weight is from its default, in steps.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Offsets(pub [f32; COUNT]);

impl Offsets {
    /// Any numbers will do.
    pub fn new(offsets: [f32; COUNT]) -> Self {
        Self(offsets.map(|offsets| if offsets.is_finite() { offsets.clamp(-REACH, REACH) } else { 0.0 }))
    }

    pub fn read(fit: &Fit) -> Self {
        Self::new(std::array::from_fn(|index| fit.weights.get(TABLE[index].0).copied().unwrap_or(0.0)))
    }

    pub fn write(&self, fit: &mut Fit) {
        fit.weights = TABLE.iter().zip(self.0).map(|(&(name, ..), offsets)| (name.to_owned(), offsets)).collect();
    }

    pub fn weights(&self, rates: &Rates) -> Weights {
        let bay_s = rates.unit_s();
        let rehandle_s = rates.rehandles_s(1.0) as f32;
        let move_s = rates.usual_move_s() as f32;
        // 0 on rails, and about 1 with the usual start-up on tyres.
        let on_tyres = (1.25 * rates.moving_s(1, 0, 0) as f32 / move_s).min(1.0);
        Weights::from_table(std::array::from_fn(|index| {
            let (_, (unit, rails, tyres, step)) = TABLE[index];
            let unit_s = [bay_s, move_s, rehandle_s, (move_s * rehandle_s).sqrt()][unit as usize];
            unit_s * (rails + on_tyres * (tyres - rails) + step * self.0[index])
        }))
    }
}
