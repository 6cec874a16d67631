use super::*;
use crate::yard::{Bay, Row, Tier};

fn carrying(cargo: Cargo, unit: Unit) -> Unit {
    Unit { cargo, ..unit }
}

fn forty(unit: Unit) -> Unit {
    carrying(Cargo::plain(Length::Forty), unit)
}

/// Each relocation as the box's id, and the bay and row to which it goes.
fn relocations(block: Block, stacks: &[&[Unit]]) -> Vec<(u32, u16, u16)> {
    let relocation = |step| match step {
        Lift::Relocate { id, to, .. } => Some((id, to.bay.0, to.row.0)),
        _ => None,
    };
    audited_plan(&yard_of(block, stacks)).unwrap().moves.into_iter().filter_map(relocation).collect()
}

/// Every stack of every bay in the worst order.
fn upside_down(bays: u16, rows: u16, height: u16) -> Yard {
    let stack = |index| (0..height).map(|tier| loads(tier * rows + (index * 3 + tier) % rows)).collect();
    let stacks: Vec<Vec<_>> = (0..bays * rows).map(stack).collect();
    yard_of(Block::plain(bays, rows, height + 1), &stacks.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

#[test]
fn with_nothing_to_load_the_crane_stands_still() {
    let mut yard = yard_of(Block::plain(3, 1, 2), &[&[stays(2), stays(1)]]);
    yard.crane = Bay(3);

    let load_out = audited_plan(&yard).unwrap();

    assert_eq!((load_out.moves, load_out.work.loading_bays), (vec![], 0));
}

#[test]
fn equal_places_load_in_the_order_that_frees_a_stack_first() {
    let moved = relocations(Block::plain(1, 2, 3), &[&[loads(1), loads(3)], &[loads(1), loads(1)]]);

    assert_eq!(moved, [(1, 1, 2)]);
}

#[test]
fn a_box_stays_in_its_bay_while_it_can() {
    let moved = relocations(Block::plain(2, 2, 2), &[&[loads(1), loads(3)], &[loads(2)]]);

    assert_eq!(moved, [(1, 1, 2), (1, 1, 1)]);
}

#[test]
fn from_a_full_bay_a_box_goes_to_the_nearest_stack_where_it_blocks_nothing() {
    let moved = relocations(Block::plain(4, 1, 2), &[&[loads(1), loads(3)], &[loads(2)], &[loads(4)]]);

    assert_eq!(moved, [(1, 3, 1)]);
}

#[test]
fn a_staying_box_is_not_set_on_one_that_leaves_before_it() {
    let stacks: [&[Unit]; 3] = [&[loads(1), stays(2)], &[stays(3)], &[stays(1)]];

    assert_eq!(relocations(Block::plain(1, 3, 2), &stacks), [(1, 1, 3)]);
    assert_eq!(relocations(Block::plain(3, 1, 2), &stacks), [(1, 3, 1)]);
}

#[test]
fn a_long_box_takes_the_ground_that_short_ones_have_left() {
    let stacks: [&[Unit]; 4] = [&[forty(loads(2)), forty(loads(3))], &[loads(1)], &[], &[loads(1)]];

    assert_eq!(relocations(Block::plain(2, 2, 2), &stacks), [(1, 1, 2)]);
}

#[test]
fn a_full_bay_waits_for_room_that_equal_boxes_leave_elsewhere() {
    let moved = relocations(Block::plain(2, 1, 2), &[&[loads(1), stays(1)], &[stays(1), loads(1)]]);

    assert_eq!(moved, [(1, 2, 1)]);
}

#[test]
fn a_plain_box_gives_up_its_plug_to_a_reefer() {
    let reefer = carrying(Cargo { reefer: true, ..Cargo::plain(Length::Twenty) }, stays(1));
    let block = Block { reefer_bays: Some(vec![Bay(1), Bay(2)]), ..Block::plain(3, 1, 2) };

    let moved = relocations(block, &[&[loads(1), reefer], &[stays(1), stays(1)]]);

    assert_eq!(moved, [(3, 3, 1), (1, 2, 1)]);
}

#[test]
fn ground_is_cleared_for_a_long_box() {
    let stacks: [&[Unit]; 5] = [&[forty(loads(1)), forty(stays(1))], &[], &[], &[stays(1)], &[stays(1)]];

    assert_eq!(relocations(Block::plain(5, 1, 2), &stacks), [(2, 5, 1), (1, 3, 1)]);
}

#[test]
fn dangerous_goods_pass_over_a_bay_with_another_class() {
    let class = |text: &str| Cargo { imo_class: Some(text.parse().unwrap()), ..Cargo::plain(Length::Twenty) };
    let stacks: [&[Unit]; 2] = [&[loads(1), carrying(class("3"), stays(1))], &[carrying(class("8"), stays(1))]];

    assert_eq!(relocations(Block::plain(3, 1, 2), &stacks), [(1, 3, 1)]);
}

#[test]
fn the_box_with_nowhere_to_go_is_named() {
    let wide = carrying(Cargo { out_of_gauge: true, ..Cargo::plain(Length::Twenty) }, stays(1));
    let block = Block { closed_bays: vec![Bay(3)], ..Block::plain(3, 1, 2) };

    let stuck = audited_plan(&yard_of(block, &[&[loads(1), loads(2)], &[wide]])).unwrap_err();

    assert_eq!(stuck, Stuck { id: 1, slot: Slot { bay: Bay(1), row: Row(1), tier: Tier(2) } });
}

#[test]
fn out_of_time_the_moves_are_legal_but_more() {
    let yard = upside_down(1, 5, 4);

    let (hurried, searched) = (plan(&yard, true).unwrap(), audited_plan(&yard).unwrap());

    audit(&yard, &hurried);

    assert!(searched.work.blocking < hurried.work.blocking);
}

#[test]
fn the_widest_and_highest_bays_are_loaded_out() {
    let yard = upside_down(2, Block::MOST_ROWS, Block::MOST_TIERS - 1);

    let load_out = audited_plan(&yard).unwrap();

    assert_eq!(load_out.moves.len() - load_out.work.blocking as usize, yard.all_boxes().count());
}

#[test]
fn a_box_goes_to_another_bay_where_that_is_quicker() {
    // Its own bay has room only on a box that is needed before it. A slow gantry waits, and takes it along when it leaves.
    let stacks: [&[Unit]; 4] = [&[loads(0), loads(3)], &[loads(1)], &[loads(2)], &[]];
    let relocations = |start_s| {
        let costs = crate::yard::Rates { start_s, ..Default::default() };
        audited_loading(&yard_of(Block { costs, ..Block::plain(2, 2, 3) }, &stacks), 1.0).unwrap().work.blocking
    };

    assert_eq!([relocations(0.0), relocations(500.0)], [1, 3]);
}

/// Two 20 ft boxes in the first row of four bays, and a long one on both.
fn bridged(near: Unit, far: Unit, long: Unit) -> Yard {
    let mut yard = Yard::new(Block::plain(4, 1, 3));
    yard.put(0, Unit { id: 0, ..near });
    yard.put(1, Unit { id: 1, ..far });
    yard.put(0, Unit { id: 2, cargo: Cargo::plain(Length::Forty), ..long });
    yard
}

#[test]
fn a_long_box_on_two_short_ones_moves_aside_only_if_one_of_them_loads_before_it() {
    let relocations = |yard: Yard| [0.01, 1.0].map(|effort| audited_loading(&yard, effort).unwrap().work.blocking);

    assert_eq!(relocations(bridged(stays(1), loads(1), stays(1))), [1, 1]);
    assert_eq!(relocations(bridged(loads(3), loads(1), loads(2))), [1, 1]);
    assert_eq!(relocations(bridged(loads(3), loads(2), loads(1))), [0, 0]);
    assert_eq!(relocations(bridged(loads(1), loads(1), loads(1))), [0, 0]);
}
