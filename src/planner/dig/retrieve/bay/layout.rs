//! What does not change while one bay is searched, with the stacking rules reduced to small numbers.

use crate::planner::dig::retrieve::worksite::Worksite;
use crate::yard::{Bay, Block, Cargo, Length, StackId, Yard};

/// How hard a bay's search avoids sending a box to another bay. It does so only when its own has no room for it,
/// but earlier moves decide whether that comes about.
#[derive(Debug, Clone, Copy)]
pub enum Crossing {
    /// It counts as two relocations, since the box may have to move again where it lands.
    Dear,
    /// It counts as more relocations than any way round it would take.
    LastResort,
}

impl Crossing {
    fn relocations(self) -> u16 {
        match self {
            Crossing::Dear => 2,
            Crossing::LastResort => 32,
        }
    }
}

/// A rank among the bay's departures, from 0.
pub type LoadRank = u8;
/// The load rank of bare ground, after that of every box.
pub const NEVER: LoadRank = LoadRank::MAX;

const _: () = assert!(Block::MOST_ROWS * Block::MOST_TIERS < NEVER as u16 && Block::MOST_ROWS <= u16::BITS as u16);

/// Boxes that the search need not tell apart.
#[derive(Clone, Copy)]
pub struct Handling {
    pub load_rank: LoadRank,
    pub length: Length,
    /// The length that may stand on it, if any.
    pub carries: Option<Length>,
    pub highest_tier: u8,
    /// A bit for each stack whose place suits it.
    pub stacks: u16,
}

pub struct Column {
    pub id: StackId,
    /// The kinds of its boxes at the start, from the ground up.
    pub kinds: Vec<u8>,
    /// Equal for stacks that suit the same kinds, and so could swap their boxes.
    pub class: u8,
}

/// It leaves out the segregation of dangerous goods, which a move within a bay does not change.
pub struct BayLayout {
    pub kinds: Vec<Handling>,
    /// Without the stacks that no box of the bay can use.
    pub stacks: Vec<Column>,
    pub tiers: u8,
    /// The load rank of the first box that stays.
    pub staying: LoadRank,
    /// What a move to another bay costs, in relocations.
    pub crossing: u16,
}

impl BayLayout {
    pub fn new(site: &Worksite, bay: Bay, crossing: Crossing) -> Self {
        let yard = site.yard();
        let boxes = |stack| site.departures(stack).zip(yard.boxes(stack).iter().map(|unit| unit.cargo));
        let mut sorts: Vec<_> = yard.stacks_in(bay).flat_map(boxes).collect();
        sorts.sort_unstable();
        sorts.dedup();

        let suits = |cargo: Cargo, stack| {
            yard.place_objection(cargo, stack).is_none() && !ground_is_taken(yard, cargo.length, stack)
        };
        let suited = |stack| sorts.iter().map(|&(_, cargo)| suits(cargo, stack)).collect::<Vec<_>>();
        let (ids, suited): (Vec<_>, Vec<_>) = (yard.stacks_in(bay).map(|stack| (stack, suited(stack))))
            .filter(|(stack, suited)| suited.contains(&true) || !yard.boxes(*stack).is_empty())
            .unzip();

        let tiers = yard.block().tiers;
        let kind = |(index, &(departure, cargo)): (usize, &(_, Cargo))| Handling {
            load_rank: sorts.partition_point(|&(other, _)| other < departure) as LoadRank,
            length: cargo.length,
            carries: (!cargo.out_of_gauge).then_some(cargo.length),
            highest_tier: yard.block().reefer_tiers.filter(|_| cargo.reefer).unwrap_or(tiers) as u8,
            stacks: suited.iter().rev().fold(0, |bits, kinds| bits << 1 | u16::from(kinds[index])),
        };
        let column = |(&id, kinds): (&StackId, &Vec<bool>)| Column {
            id,
            kinds: boxes(id).map(|sort| sorts.partition_point(|&other| other < sort) as u8).collect(),
            class: suited.iter().take_while(|&other| other != kinds).count() as u8,
        };
        Self {
            kinds: sorts.iter().enumerate().map(kind).collect(),
            stacks: ids.iter().zip(&suited).map(column).collect(),
            tiers: tiers as u8,
            staying: sorts.partition_point(|(departure, _)| departure.step().is_some()) as LoadRank,
            crossing: crossing.relocations(),
        }
    }
}

/// Whether a neighbouring bay keeps this length off the stack, even once it is empty.
fn ground_is_taken(yard: &Yard, length: Length, stack: StackId) -> bool {
    let is_far_end_taken = || yard.beyond(stack).is_some_and(|far_end| !yard.boxes(far_end).is_empty());
    yard.mixes_lengths(length, stack) || yard.cover(stack).is_some() || (length.is_long() && is_far_end_taken())
}

/// The rows that the neighbouring bays deny to any of a bay's boxes. A bay's plan is stale once they change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Neighbours([u16; 2]);

impl Neighbours {
    pub fn of(yard: &Yard, bay: Bay) -> Self {
        let longest = yard.stacks_in(bay).filter_map(|stack| yard.length(stack)).max().unwrap_or(Length::Twenty);
        Self([Length::Twenty, longest].map(|length| {
            yard.stacks_in(bay).fold(0, |rows, stack| rows << 1 | u16::from(ground_is_taken(yard, length, stack)))
        }))
    }
}
