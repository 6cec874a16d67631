//! Sorts one bay before its ship comes (pre-marshalling), by beam search.

use std::collections::HashSet;

use crate::planner::dig::retrieve::bay::layout::{BayLayout, Crossing, Handling, LoadRank};
use crate::planner::dig::retrieve::bay::state::MOST_STACKS;
use crate::planner::dig::retrieve::worksite::Worksite;
use crate::yard::{Bay, Block, StackId};

const MOST_TIERS: usize = Block::MOST_TIERS as usize;
/// A blocking box that is worth more moves than this is taken to be worth any number: the bay is to end sorted.
const AT_ANY_PRICE: f64 = 4.0;
/// The beam is at most so wide for each move of its depth, squared, so that a nearly sorted bay never takes long.
const WIDTH: usize = 6;

/// In tenths of a move: what a state's estimate adds to one move for each unsorted box.
#[derive(Clone, Copy)]
struct Guide {
    /// For each sorted box that must make way.
    making_way: u32,
    /// For each unsorted box on one that loads later, since those two cannot go to one stack in turn.
    tangled: u32,
    unsorted_stack: u32,
}

/// Each stalls on other bays, so both are tried.
const GUIDES: [Guide; 2] =
    [Guide { making_way: 8, tangled: 6, unsorted_stack: 6 }, Guide { making_way: 10, tangled: 4, unsorted_stack: 5 }];

/// A relocation from one stack of the layout to another.
type Shift = (u8, u8);

/// Boxes are numbered in their order of loading.
#[derive(Clone, Copy, Default)]
struct Stack {
    boxes: [u8; MOST_TIERS],
    height: u8,
    /// How many, from the ground up, block nothing.
    sorted: u8,
}

#[derive(Clone, Copy)]
struct State {
    stacks: [Stack; MOST_STACKS],
    /// A bit for each box that stands above the sorted part of its stack.
    unsorted: [u64; 3],
}

struct Sorter<'a> {
    layout: &'a BayLayout,
    guide: Guide,
    /// By box. All that stay have one rank, since their order is not this ship's concern.
    kinds: Vec<Handling>,
}

impl Stack {
    fn boxes(&self) -> &[u8] {
        &self.boxes[..self.height.into()]
    }
}

impl Sorter<'_> {
    #[inline]
    fn rank(&self, number: u8) -> LoadRank {
        self.kinds[usize::from(number)].load_rank
    }

    #[inline]
    fn push(&self, state: &mut State, to: usize, number: u8) {
        let stack = &mut state.stacks[to];
        let is_sorted =
            stack.sorted == stack.height && stack.boxes().last().is_none_or(|&top| self.rank(top) >= self.rank(number));
        stack.boxes[usize::from(stack.height)] = number;
        stack.height += 1;
        stack.sorted += u8::from(is_sorted);
        state.unsorted[usize::from(number / 64)] |= u64::from(!is_sorted) << (number % 64);
    }

    #[inline]
    fn shift(&self, state: &mut State, (from, to): Shift) {
        let stack = &mut state.stacks[usize::from(from)];
        stack.height -= 1;
        stack.sorted = stack.sorted.min(stack.height);
        let number = stack.boxes[usize::from(stack.height)];
        state.unsorted[usize::from(number / 64)] &= !(1 << (number % 64));
        self.push(state, to.into(), number);
    }

    #[inline]
    fn allows(&self, state: &State, (from, to): Shift) -> bool {
        let top = |stack: u8| state.stacks[usize::from(stack)].boxes().last().map(|&top| self.kinds[usize::from(top)]);
        top(from).is_some_and(|kind| {
            from != to
                && kind.stacks >> to & 1 == 1
                && state.stacks[usize::from(to)].height < kind.highest_tier
                && top(to).is_none_or(|below| below.carries == Some(kind.length))
        })
    }

    fn stacks<'s>(&self, state: &'s State) -> &'s [Stack] {
        &state.stacks[..self.layout.stacks.len()]
    }

    fn blocking(&self, state: &State) -> u32 {
        let in_stack = |stack: &Stack| {
            let mut first = LoadRank::MAX;
            stack
                .boxes()
                .iter()
                .map(|&number| self.rank(number))
                .filter(|&rank| {
                    first = first.min(rank);
                    rank > first
                })
                .count() as u32
        };
        self.stacks(state).iter().filter(|stack| stack.sorted < stack.height).map(in_stack).sum()
    }

    /// The sorted boxes that must make way, if the unsorted ones find their places from the last to load to the first.
    #[inline]
    fn making_way(&self, state: &State) -> u32 {
        let (stacks, mut waiting) = (self.stacks(state), state.unsorted);
        let (mut unused, mut room, mut moved) = ((1u32 << stacks.len()) - 1, 0, 0);
        for word in (0..waiting.len()).rev() {
            while let Some(bit) = waiting[word].checked_ilog2() {
                waiting[word] ^= 1 << bit;
                while room == 0 && unused != 0 {
                    let (rank, mut best) = (self.rank((64 * word as u32 + bit) as u8), (u8::MAX, 0, 0));
                    for (index, stack) in stacks.iter().enumerate().filter(|(index, _)| unused >> index & 1 == 1) {
                        let above = stack.boxes[..stack.sorted.into()]
                            .iter()
                            .rev()
                            .take_while(|&&number| self.rank(number) < rank)
                            .count() as u8;
                        best = best.min((above, stack.sorted - above, index));
                        if above == 0 {
                            break;
                        }
                    }
                    let (above, kept, index) = best;
                    for &number in &stacks[index].boxes[kept.into()..(kept + above).into()] {
                        waiting[usize::from(number / 64)] |= 1 << (number % 64);
                    }
                    (unused, room, moved) = (unused ^ 1 << index, self.layout.tiers - kept, moved + u32::from(above));
                }
                room = room.saturating_sub(1);
            }
        }
        moved
    }

    /// In tenths: about how many moves would sort the bay.
    #[inline]
    fn estimate(&self, state: &State, unsorted: u32) -> u32 {
        let (mut tangled, mut stacks, mut fewest) = (0, 0, u8::MAX);
        for stack in self.stacks(state) {
            tangled += stack.boxes()[stack.sorted.into()..].windows(2).filter(|pair| pair[1] < pair[0]).count() as u32;
            stacks += u32::from(stack.sorted < stack.height);
            fewest = fewest.min(stack.height - stack.sorted);
        }
        let Guide { making_way, tangled: tangle, unsorted_stack } = self.guide;
        10 * (unsorted + u32::from(fewest))
            + making_way * self.making_way(state)
            + tangle * tangled
            + unsorted_stack * stacks
    }

    /// Equal for states that differ only in which of several like stacks holds what.
    fn hash(&self, state: &State) -> u64 {
        let mix = |hash: u64, &number: &u8| {
            ((hash + 1 + u64::from(number)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 1).rotate_left(29) >> 1
        };
        let stacks = self.stacks(state).iter().zip(&self.layout.stacks);
        stacks
            .map(|(stack, column)| stack.boxes().iter().fold(u64::from(column.class) << 8, mix))
            .fold(0, u64::wrapping_add)
    }
}

#[derive(Clone, Copy)]
pub struct Limits {
    /// How many moves one blocking box less is worth.
    pub worth: f64,
    /// The most moves, and about the most states to look at.
    pub most: usize,
    pub work: usize,
}

/// The series that gains most, with its gain in moves. It may be empty.
fn guided_sort(
    layout: &BayLayout,
    guide: Guide,
    Limits { worth, most, work }: Limits,
    out_of_time: &dyn Fn() -> bool,
) -> (f64, Vec<Shift>) {
    let mut places: Vec<_> = layout
        .stacks
        .iter()
        .enumerate()
        .flat_map(|(stack, column)| {
            column.kinds.iter().zip(0..).map(move |(&kind, tier)| (kind, std::cmp::Reverse(tier), stack))
        })
        .collect();
    places.sort_unstable();
    let kind_of = |kind: Handling| Handling { load_rank: kind.load_rank.min(layout.staying), ..kind };
    let sorter = Sorter {
        layout,
        guide,
        kinds: places.iter().map(|place| kind_of(layout.kinds[usize::from(place.0)])).collect(),
    };
    let mut numbered: Vec<_> =
        places.into_iter().zip(0..).map(|((_, tier, stack), number)| (tier.0, stack, number)).collect();
    numbered.sort_unstable_by_key(|&(tier, ..): &(usize, _, _)| tier);
    let mut start = State { stacks: [Stack::default(); MOST_STACKS], unsorted: [0; 3] };
    numbered.into_iter().for_each(|(_, stack, number)| sorter.push(&mut start, stack, number));

    let (count, blocking) = (layout.stacks.len() as u8, sorter.blocking(&start));
    let shifts: Vec<Shift> = (0..count).flat_map(|from| (0..count).map(move |to| (from, to))).collect();
    let depth = most.min(
        (worth.min(AT_ANY_PRICE) * f64::from(blocking)) as usize
            + if worth > AT_ANY_PRICE { layout.stacks.len() * usize::from(layout.tiers) } else { 0 },
    );
    let width = (work / (shifts.len() * depth.min(2 * blocking as usize)).max(1)).clamp(1, WIDTH * depth.max(1).pow(2));
    // Where moves are dear, what matters is the blocking that they remove at once.
    let haste = (20.0 / worth.max(1.0)) as u32;
    // By depth: each state's parent and move. The best series is its gain, its depth, and its last link.
    let (mut links, mut best): (Vec<Vec<(u32, Shift)>>, _) = (Vec::new(), (-f64::EPSILON, None));
    let (mut beam, mut seen) = (vec![start], HashSet::from([sorter.hash(&start)]));
    for made in 1..=depth {
        if worth * f64::from(blocking) - made as f64 <= best.0 || out_of_time() {
            break;
        }
        let mut children = Vec::new();
        for (parent, state) in (0..).zip(&mut beam) {
            let last = links.last().map(|links| links[parent as usize].1.1);
            for &shift @ (from, to) in shifts.iter().filter(|shift| Some(shift.0) != last) {
                if sorter.allows(state, shift) {
                    sorter.shift(state, shift);
                    let unsorted: u32 = state.unsorted.iter().map(|word| word.count_ones()).sum();
                    let left = if worth > AT_ANY_PRICE && unsorted > 0 && made < depth {
                        blocking
                    } else {
                        sorter.blocking(state)
                    };
                    let gain = worth * (f64::from(blocking) - f64::from(left)) - made as f64;
                    if gain > best.0 {
                        best = (gain, Some((made - 1, parent, shift)));
                    }
                    children.push((sorter.estimate(state, unsorted) + haste * unsorted, parent, shift));
                    sorter.shift(state, (to, from));
                }
            }
        }
        children.sort_unstable();
        let child = |(_, parent, shift): (u32, u32, Shift)| {
            let mut state = beam[parent as usize];
            sorter.shift(&mut state, shift);
            seen.insert(sorter.hash(&state)).then_some((state, (parent, shift)))
        };
        let (next, linked) = children.into_iter().filter_map(child).take(width).unzip();
        beam = next;
        links.push(linked);
    }
    let Some((depth, mut parent, last)) = best.1 else { return (0.0, Vec::new()) };
    let mut series = vec![last];
    for links in links[..depth].iter().rev() {
        let shift;
        (parent, shift) = links[parent as usize];
        series.push(shift);
    }
    series.reverse();
    (best.0, series)
}

/// The relocations within the bay that sort it as far as pays, each from one stack to another.
pub fn sort(
    site: &Worksite,
    bay: Bay,
    limits: Limits,
    out_of_time: &(dyn Fn() -> bool + Sync),
) -> Vec<(StackId, StackId)> {
    let layout = BayLayout::new(site, bay, Crossing::LastResort);
    let guided = |index: usize| guided_sort(&layout, GUIDES[index], limits, out_of_time);
    let (one, other) = rayon::join(|| guided(0), || guided(1));
    let stack = |index: u8| layout.stacks[usize::from(index)].id;
    (if other.0 > one.0 { other.1 } else { one.1 }).into_iter().map(|(from, to)| (stack(from), stack(to))).collect()
}
