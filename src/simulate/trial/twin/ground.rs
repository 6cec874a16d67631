//! The blocks that a log's moves are played in.

use std::collections::{BTreeMap, HashMap};

use crate::import::MoveRow;
use crate::simulate::pilot::blocks_like;
use crate::simulate::trial::yard::bay_numbers;
use crate::yard::{Block, Length, Rates};

/// The size of a block, where nothing gives it.
const USUAL: (u16, u16, u16) = (40, 6, 5);

/// Turns each slot's bay into a 20 ft position, and gives blocks that just hold the slots. One that no block can have is
/// taken off its move.
pub fn from_slots(moves: &mut [MoveRow], costs: Rates) -> BTreeMap<String, Block> {
    let lengths: HashMap<_, _> = moves.iter().filter_map(|one| Some((one.number.clone(), one.cargo?.length))).collect();
    let numbers =
        bay_numbers(moves.iter().filter_map(|one| Some((one.to.as_ref()?.1.bay, *lengths.get(&one.number)?))));
    let mut blocks = BTreeMap::new();
    for one in moves {
        let Some((id, mut slot)) = one.to.take() else { continue };
        let by_its_bay = if slot.bay.is_odd() { Length::Twenty } else { Length::Forty };
        let length = lengths.get(&one.number).copied().unwrap_or(by_its_bay);
        let Ok(bay) = numbers.bay(slot.bay.0, length) else { continue };
        slot.bay = bay;
        if bay.0 >= Block::MOST_BAYS || slot.row.0 > Block::MOST_ROWS || slot.tier.0 > Block::MOST_TIERS {
            continue;
        }
        let least = Block { costs, one_length_per_bay: true, ..Block::plain(2, 2, 2) };
        let block = blocks.entry(id.clone()).or_insert(least);
        block.bays = block.bays.max((bay.0 + u16::from(length.is_long())).next_multiple_of(2));
        block.rows = block.rows.max(slot.row.0);
        block.tiers = block.tiers.max(slot.tier.0);
        one.to = Some((id, slot));
    }
    blocks
}

fn peak_teu(moves: &[MoveRow]) -> u32 {
    let mut standing = HashMap::new();
    let mut used = 0;
    let mut peak = 0;
    for one in moves.iter().filter(|one| one.kind.brings_in() || one.kind.takes_away()) {
        used -= standing.remove(&one.number).unwrap_or(0);
        if one.kind.brings_in() {
            let teu = one.cargo.map_or(Length::Forty, |cargo| cargo.length).teu();
            standing.insert(&one.number, teu);
            used += teu;
        }
        peak = used.max(peak);
    }
    peak
}

/// For moves with no slots: `count` blocks of that `size`, or as many of the usual size as the moves fill to three quarters.
pub fn for_peak(moves: &[MoveRow], size: Option<&Block>, count: Option<u16>, costs: Rates) -> BTreeMap<String, Block> {
    let usual = Block { one_length_per_bay: true, ..Block::plain(USUAL.0, USUAL.1, USUAL.2) };
    let model = Block { costs, ..size.cloned().unwrap_or(usual) };
    let blocks = match count.or(size.map(|_| 1)) {
        Some(count) => vec![model; count.into()],
        None => blocks_like(&model, peak_teu(moves)),
    };
    (1..).map(|place| format!("{place:02}")).zip(blocks).collect()
}
