//! The yard that a log is played in: as given, or sized from the log's own peak and positions.

use std::collections::{BTreeSet, HashSet};

use super::terms::Trial;
use super::voyages::{MOSTLY, Voyage};
use crate::import::{GateMove, LoggedSlot};
use crate::simulate::Group;
use crate::yard::{Bay, BayNumbers, Block, Invalid, Length, Time};

/// The usual fill at the peak, how far the roomy and the tight one lie from it, and the bounds on one that is measured.
const USUAL_FILL: f64 = 0.75;
const FILL_STEP: f64 = 0.15;
const MEASURED_FILLS: (f64, f64) = (0.4, 0.78);
/// The fill that a refusal suggests, which leaves two lengths room to pack.
const WORKABLE_FILL: f64 = 0.85;
const USUAL_ROWS_AND_TIERS: (u16, u16) = (6, 5);
/// A real terminal spread a call over two blocks for each quay crane.
const BLOCKS_A_CRANE: u16 = 2;
/// The pairs of bays in a block.
const PAIRS: (u32, u32) = (2, 20);
/// The voyages that share an area of the yard at once.
const SHARING: usize = 4;

pub struct Shape<'a> {
    trial: &'a Trial,
    /// Rows and tiers, and whether they and the usual fill are the log's own.
    size: (u16, u16),
    is_measured: bool,
    /// Usual, roomy and tight.
    pub fills: [f64; 3],
}

pub fn slots(block: &Block) -> u32 {
    u32::from(block.bays) * u32::from(block.rows) * u32::from(block.tiers)
}

/// A yard that numbers its bays odd and even has its long boxes on even ones.
pub fn bay_numbers(boxes: impl Iterator<Item = (Bay, Length)>) -> BayNumbers {
    let evidence = |(bay, length): (Bay, Length)| if bay.is_odd() != length.is_long() { 1 } else { -2 };
    if boxes.map(evidence).sum::<i64>() > 0 { BayNumbers::OddEven } else { BayNumbers::Plain }
}

pub fn bay_and_length(logged: &GateMove) -> Option<(Bay, Length)> {
    Some((logged.stood.as_ref()?.slot.bay, logged.cargo.length))
}

/// The departure before which the most boxes stand in the yard.
fn peak(voyages: &[&Voyage]) -> Time {
    let standing = |&at: &Time| voyages.iter().map(|voyage| voyage.standing_at(at).len()).sum::<usize>();
    voyages.iter().map(|voyage| voyage.visit.departs_at).max_by_key(standing).unwrap_or_default()
}

/// The highest of the values, without the stray ones.
fn highest(mut values: Vec<u16>) -> u16 {
    values.sort_unstable();
    values.get(values.len() * 99 / 100).copied().unwrap_or(1)
}

impl<'a> Shape<'a> {
    pub fn of(trial: &'a Trial, voyages: &[&Voyage]) -> Self {
        let boxes = || voyages.iter().flat_map(|voyage| &voyage.boxes).copied();
        let stood: Vec<&LoggedSlot> = boxes().filter_map(|logged| logged.stood.as_ref()).collect();
        let is_measured = stood.len() as f64 >= MOSTLY * boxes().count() as f64;
        let (mut size, mut usual) = (USUAL_ROWS_AND_TIERS, USUAL_FILL);
        if is_measured {
            let rows = highest(stood.iter().map(|stood| stood.slot.row.0).collect()).clamp(2, Block::MOST_ROWS);
            size = (rows, highest(stood.iter().map(|stood| stood.slot.tier.0).collect()).clamp(2, Block::MOST_TIERS));
            // Its blocks may hold imports too, so only the bays with an export box count.
            let at = peak(voyages);
            let numbers = bay_numbers(boxes().filter_map(bay_and_length));
            let mut bays = HashSet::new();
            let mut teu = 0;
            for logged in voyages.iter().flat_map(|voyage| voyage.standing_at(at)) {
                let Some((stood, length)) = logged.stood.as_ref().zip(Some(logged.cargo.length)) else { continue };
                let Ok(bay) = numbers.bay(stood.slot.bay.0, length) else { continue };
                bays.extend((0..length.teu()).map(|next| (&stood.block, u32::from(bay.0) + next)));
                teu += length.teu();
            }
            usual = (f64::from(teu) / (bays.len().max(1) as f64 * f64::from(size.0 * size.1)))
                .clamp(MEASURED_FILLS.0, MEASURED_FILLS.1);
        }
        Self { trial, size, is_measured, fills: [usual, usual - FILL_STEP, usual + FILL_STEP] }
    }

    /// A large yard gives each voyage only a part of itself. Voyages take the areas in turn.
    pub fn areas<'b>(&self, voyages: &[&'b Voyage<'b>]) -> Vec<Vec<&'b Voyage<'b>>> {
        let at = peak(voyages);
        let at_once = voyages.iter().filter(|voyage| !voyage.standing_at(at).is_empty()).count();
        let areas = if self.trial.block.is_some() || self.trial.blocks.is_some() {
            1
        } else {
            ((at_once + 1) / SHARING).max(1)
        };
        (0..areas).map(|area| voyages.iter().skip(area).step_by(areas).copied().collect()).collect()
    }

    /// For voyages that have `peak_teu` in the yard at once.
    pub fn blocks(&self, voyages: &[&Voyage], peak_teu: u32, fill: f64) -> Result<Vec<Block>, Invalid> {
        let costs = self.trial.crane.rates();
        if let Some(block) = &self.trial.block {
            let blocks = vec![Block { costs, ..block.clone() }; self.trial.blocks.unwrap_or(1).into()];
            return check_room(&blocks, peak_teu).map(|()| blocks);
        }
        let (rows, tiers) = self.size;
        let filled = f64::from(peak_teu) / f64::from(2 * rows * tiers);
        // Each length may leave most of a pair unused.
        let pairs = (filled / fill).round().max(filled.ceil() + 1.0) as u32;
        let cranes = voyages.iter().map(|voyage| voyage.visit.quay_cranes).max().unwrap_or(1);
        // The number of blocks is the same at every fill.
        let usual_pairs = (filled / self.fills[0]) as u32;
        let for_the_quay = if cranes > 1 { u32::from(BLOCKS_A_CRANE * cranes).min(usual_pairs / PAIRS.0) } else { 1 };
        let count =
            self.trial.blocks.map_or(for_the_quay.max(usual_pairs.div_ceil(PAIRS.1)), u32::from).clamp(1, pairs);
        let block = |place: u32| {
            let bays = (2 * ((pairs + place) / count)).min(Block::MOST_BAYS.into()) as u16;
            Block { one_length_per_bay: true, costs, ..Block::plain(bays, rows, tiers) }
        };
        let blocks: Vec<Block> = (0..count).rev().map(block).collect();
        check_room(&blocks, peak_teu).map(|()| blocks)
    }

    /// `group` has the usual yard.
    pub fn assumptions(&self, group: &Group) -> Vec<String> {
        let blocks: Vec<&Block> = group.cases.iter().flat_map(|(_, case)| &case.blocks).collect();
        let lengths = blocks.iter().map(|block| block.bays).collect::<BTreeSet<_>>();
        let lengths = lengths.iter().map(u16::to_string).collect::<Vec<_>>().join(" or ");
        let (count, Block { rows, tiers, costs, .. }) = (blocks.len(), blocks[0]);
        let source = match (&self.trial.block, self.is_measured) {
            (Some(_), _) => "is as given, and may mix lengths in a bay",
            (None, true) => {
                "has the rows and tiers of the log's positions, and is about as full as the bays that they use"
            }
            (None, false) => "is sized from the log's own peak",
        };
        let (areas, plural) = (group.cases.len(), if count == 1 { "" } else { "s" });
        let start =
            if costs.start_s > 0.0 { format!(", and {} s to start and stop", costs.start_s) } else { String::new() };
        let mut lines = vec![
            format!(
                "The yard {source}: {count} block{plural} of {lengths} bays, {rows} rows and {tiers} tiers, each with one crane. It starts empty."
            ),
            format!(
                "A lift takes {} s, and the crane travels a bay in {} s{start}. The strategies count a second double while a ship loads.",
                costs.rehandle_s, costs.bay_s
            ),
        ];
        lines.extend((areas > 1).then(|| format!("The yard is split into {areas} areas, which the voyages take in turn, so that about {SHARING} share one.")));
        lines
    }
}

fn check_room(blocks: &[Block], peak: u32) -> Result<(), Invalid> {
    let (Block { bays, rows, tiers, .. }, slots) = (&blocks[0], blocks.iter().map(slots).sum::<u32>());
    if peak <= slots {
        return Ok(());
    }
    let needed =
        ((f64::from(peak) / f64::from(slots) / WORKABLE_FILL * f64::from(*bays)).ceil() as u32).next_multiple_of(2);
    let remedy = match needed <= Block::MOST_BAYS.into() {
        true => format!("try a block of {needed}x{rows}x{tiers}, or more blocks"),
        false => "give more blocks, or choose fewer voyages".into(),
    };
    Err(Invalid(format!("the log has {peak} TEU in the yard at once, and the yard holds {slots}; {remedy}")))
}
