use proptest::prelude::*;

use super::state::Score;
use super::*;
use crate::planner::dig::retrieve::work::Clock;
use crate::planner::dig::tests::oracle::{block, fewest_relocations, yard};
use crate::planner::dig::tests::{loads, order, yard_of};
use crate::yard::testing::seeded;
use crate::yard::{Block, Objection, Purpose, Yard};

fn layout_of(yard: &Yard, bay: u16) -> BayLayout {
    BayLayout::new(&Worksite::new(yard, &order), Bay(bay), Crossing::LastResort)
}

#[test]
fn the_bound_sees_that_a_box_must_move_twice() {
    let yard = yard_of(Block::plain(1, 2, 3), &[&[loads(1), loads(3)], &[loads(2)]]);
    let (layout, clock) = (layout_of(&yard, 1), Clock::new(&|| false));

    assert_eq!(bound::floor(&State::new(&layout), &mut Work::new(0, &clock)).cost, 2);
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn the_exact_search_reaches_the_optimum_unaided(yard in yard(block(1, 3, 4), 13)) {
        let Some(fewest) = fewest_relocations(&yard) else { return Ok(()) };
        let (layout, clock) = (layout_of(&yard, 1), Clock::new(&|| false));
        let start = State::new(&layout);
        prop_assume!(!start.is_done());
        let mut best = Solution { steps: Vec::new(), score: Score { cost: u16::MAX, ..start.score() } };

        let unproven = exact::improve(&start, u64::MAX, &mut best, &mut Work::new(u64::MAX, &clock));

        prop_assert_eq!((unproven, best.steps.len()), (None, fewest));
    }

    #[test]
    fn the_search_allows_the_moves_that_the_yard_allows(mut yard in yard(block(4, 4, 3), 30), bay in 1..=4u16) {
        let layout = BayLayout::new(&Worksite::new(&yard, &|_| None), Bay(bay), Crossing::Dear);
        let mut searched = Vec::new();
        let id = |index: u8| layout.stacks[usize::from(index)].id;
        State::new(&layout).for_each_step(|step| searched.extend(step.to.map(|to| (id(step.from), id(to)))));

        let mut allowed = Vec::new();
        for from in yard.stacks_in(Bay(bay)) {
            let Some(unit) = yard.take(from) else { continue };
            let objection = |to| yard.objection(unit.cargo, to, Purpose::Dig);
            let open = |&to: &StackId| to != from && matches!(objection(to), None | Some(Objection::TooNear(_)));
            allowed.extend(yard.stacks_in(Bay(bay)).filter(open).map(|to| (from, to)));
            yard.put(from, unit);
        }
        prop_assert_eq!(searched, allowed);
    }
}
