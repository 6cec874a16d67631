//! The weights of the rule for imports, fitted on generated weeks. Each has a unit, so that they suit many cranes.

use self::Unit::{Move, Plain, Rehandle};
use crate::planner::lookahead::table::weights;
use crate::yard::Rates;

#[derive(Clone, Copy)]
pub enum Unit {
    /// A factor on seconds.
    Plain,
    /// The seconds of a typical gantry move, and of a lift.
    Move,
    Rehandle,
}

/// What is known of when the box leaves. Each has a column of the table.
#[derive(Clone, Copy)]
pub enum Knowledge {
    Forecast,
    Window,
    AnyOfBill,
}

weights! {
    (Unit, [f32; 3]);
    /// For the chance of lying on a box that leaves first; more in a full bay, high up, at discharge, and if that is soon.
    blocking: Rehandle, [1.13, 0.77, 1.75];
    blocking_in_full_bay: Rehandle, [0.96, 0.26, 0.28];
    blocking_by_height: Rehandle, [-0.38, 0.31, 0.27];
    blocking_at_discharge: Rehandle, [0.09, 0.04, 0.73];
    blocking_soon: Rehandle, [0.68, 0.57, 0.01];
    /// For the room above that boxes to come could have used without blocking, and now cannot; and more as they press.
    shutting_out: Rehandle, [0.31, 0.57, 0.34];
    shutting_out_by_pressure: Rehandle, [0.36, 0.34, 0.31];
    /// For a slot that would have suited a box to come.
    good_slot: Rehandle, [0.04, 0.15, -0.49];
    /// For each hundred hours that the ground stays taken for longer, and more in a full block.
    prolonging: Rehandle, [0.12, -0.17, -0.07];
    prolonging_by_fill: Rehandle, [0.07, 0.28, 0.18];
    /// For a whole stack's height under the box, for filling a stack, and for a stack that holds the box's bill.
    height: Rehandle, [0.48, 0.02, 0.07];
    filling: Rehandle, [0.13, -0.07, -0.21];
    on_own_bill: Rehandle, [-0.49, -0.2, -0.27];
    /// For an empty stack; more in a full block, as boxes to come press, for a full bay's last, and for a box that is moved.
    ground: Rehandle, [-0.14, 0.0, 0.01];
    ground_by_fill: Rehandle, [0.2, -0.2, -0.13];
    ground_by_pressure: Rehandle, [0.53, 0.1, 0.38];
    last_ground_in_bay: Rehandle, [0.07, 0.3, 0.32];
    ground_for_moved: Rehandle, [0.01, -0.49, -0.02];
    /// For beginning a pair of bays, and more with a length that is rare.
    fresh_pair: Rehandle, [-0.11, -0.07, 0.02];
    fresh_pair_for_few: Rehandle, [1.13, 0.68, 0.59];
    /// For a full block, a full bay, and a bay with too few slots to dig in.
    block_fill: Rehandle, [-0.14, -0.04, 0.45];
    bay_fill: Rehandle, [0.02, -0.01, 0.2];
    no_digging_room: Rehandle, [0.73, 0.28, 0.87];
    /// When the box leaves: for the crane's way to it, for its travel between other boxes, and for its having no others.
    approach: Plain, [0.83, 1.08, 0.13];
    roaming: Plain, [-1.28, -0.07, -0.81];
    idle_crane: Move, [0.03, 0.73, -0.24];
    /// For a bay that holds the box's bill, and for another bay of a block that does.
    bill_in_bay: Move, [-0.46, 0.07, -0.46];
    bill_elsewhere: Move, [1.37, 0.67, 0.81];
    /// At discharge: for leaving the crane's bay, and for one whose every stack suits the next boxes.
    leaving: Move, [0.78, 0.5, 0.5];
    leaving_for_room: Move, [-0.95, -0.51, -0.66];
    /// At discharge: for a crane that trucks keep taking to other bays, and for one that is falling behind.
    pick_ups_now: Move, [0.35, 0.58, -0.17];
    backlog: Rehandle, [0.79, 0.22, 0.47];
    /// What a second of travel counts for, which later boxes may share in.
    discharge_travel: Plain, [0.55, 0.51, 0.99];
    relocation_travel: Plain, [1.55, 1.36, 1.09];
    restack_travel: Plain, [1.45, 0.64, 0.86];
    /// What a restack must gain beyond its cost.
    restack_margin: Rehandle, [0.19, 0.15, 0.27];
    /// The share of its score that is saved by giving a truck this box of its bill.
    relief: Plain, [0.0, 0.0, 0.47];
}

impl Weights {
    pub fn new(knowledge: Knowledge, rates: &Rates) -> Self {
        let units = [1.0, rates.usual_move_s() as f32, rates.rehandle_s as f32];
        Self::from_table(std::array::from_fn(|index| {
            let (_, (unit, columns)) = TABLE[index];
            units[unit as usize] * columns[knowledge as usize]
        }))
    }
}
