//! Works through the loading order, following each bay's plan for as long as it holds.

use std::collections::BTreeMap;

use super::bay::{self, Crossing, Neighbours, Relocation};
use super::rescue;
use super::work::{BlockWork, Clock};
use super::worksite::{Stuck, Worksite};
use crate::planner::dig::tour;
use crate::yard::Lift;
use crate::yard::{Bay, StackId};

/// What the crane knows of one bay.
#[derive(Default)]
struct Agenda {
    /// The first place in the loading order that it holds.
    next_place: Option<u32>,
    /// The relocations to come, last first, and what stood in the paired bay when they were chosen.
    plan: Option<(Vec<Relocation>, Neighbours)>,
    searched: bool,
}

struct Crane<'a> {
    site: Worksite,
    agendas: Vec<Agenda>,
    budget: BlockWork<'a>,
    crossing: Crossing,
    room_units: usize,
    at: Bay,
}

/// The site with every leaving box loaded.
pub fn load_out<'a>(site: Worksite, crossing: Crossing, clock: &'a Clock<'a>) -> Result<Worksite, Stuck> {
    let exits = exits(&site);
    let mut crane = Crane {
        agendas: site.bays().map(|bay| Agenda { next_place: site.next_place(bay), ..Agenda::default() }).collect(),
        budget: BlockWork::new(site.blocking_boxes(), clock),
        crossing,
        room_units: rescue::ROOM_UNITS,
        at: site.yard().crane,
        site,
    };
    // Every round loads a box, or uncovers one for the next round.
    while let Some(place) = crane.agendas.iter().filter_map(|agenda| agenda.next_place).min() {
        let due = crane.site.bays().zip(&crane.agendas).filter(|(_, agenda)| agenda.next_place == Some(place));
        let mut bays: Vec<Bay> = due.map(|(bay, _)| bay).collect();
        tour::order(crane.at, &mut bays, exits[&place]);
        let before = crane.site.moves().len();
        // A bay that cannot be dug yet is passed over, since loading from the others frees room.
        bays.iter().for_each(|&bay| crane.work(bay, place));
        if crane.site.moves().len() == before {
            crane.force(&bays, place)?;
        }
    }
    Ok(crane.site)
}

/// By place in the loading order: the bay to end in, were every box loaded from the bay where it now stands.
fn exits(site: &Worksite) -> BTreeMap<u32, Bay> {
    let yard = site.yard();
    let mut bays = BTreeMap::<u32, Vec<Bay>>::new();
    for stack in yard.stacks() {
        for place in site.departures(stack).filter_map(|departure| departure.step()) {
            let own = bays.entry(place).or_default();
            own.push(yard.bay(stack));
            own.dedup();
        }
    }
    let tours = tour::shortest(&yard.block().costs, yard.crane, &Vec::from_iter(bays.values().cloned()));
    bays.into_keys().zip(tours.iter().filter_map(|tour| tour.last().copied())).collect()
}

impl Crane<'_> {
    fn agenda(&mut self, bay: Bay) -> &mut Agenda {
        &mut self.agendas[usize::from(bay.0 - 1)]
    }

    /// Loads as many of the bay's boxes of this place as can be reached.
    fn work(&mut self, bay: Bay, place: u32) {
        while let Some((depth, stack)) = shallowest(&self.site, bay, place) {
            let before = self.site.moves().len();
            if depth == 0 {
                self.site.load(stack);
                self.at = bay;
            } else if self.follow_plan(bay, place) {
                self.note_relocations(before, Some(bay));
            } else if rescue::uncover(&mut self.site, stack, depth, &mut 0).is_ok() {
                self.note_relocations(before, None);
            } else {
                break;
            }
        }
        self.agenda(bay).next_place = self.site.next_place(bay);
    }

    /// Makes the bay's planned relocations until a box of this place is on top, or none if the yard refuses one.
    fn follow_plan(&mut self, bay: Bay, place: u32) -> bool {
        let neighbours = Neighbours::of(self.site.yard(), bay);
        let mut plan = match self.agenda(bay).plan.take() {
            Some((plan, assumed)) if assumed == neighbours => plan,
            _ => self.search(bay),
        };
        let mut left = plan.len();
        let outcome = self.site.attempt(|site| {
            while shallowest(site, bay, place).is_some_and(|(depth, _)| depth > 0) {
                left = left.checked_sub(1).ok_or(())?;
                let Relocation { from, to } = plan[left];
                let to = to.or_else(|| site.refuge(from, &[]).filter(|&to| site.yard().bay(to) != bay));
                to.filter(|&to| site.relocate(from, to)).ok_or(())?;
            }
            Ok::<(), ()>(())
        });
        if outcome.is_ok() {
            plan.truncate(left);
        }
        self.agenda(bay).plan = Some((plan, neighbours));
        outcome.is_ok()
    }

    fn search(&mut self, bay: Bay) -> Vec<Relocation> {
        let again = std::mem::replace(&mut self.agenda(bay).searched, true);
        let mut plan = bay::plan(&self.site, bay, self.crossing, &mut self.budget, again);
        plan.reverse();
        plan
    }

    /// Uncovers any one box of this place, moving boxes that are not in its way if need be.
    fn force(&mut self, bays: &[Bay], place: u32) -> Result<(), Stuck> {
        let stacks = bays.iter().flat_map(|&bay| self.site.yard().stacks_in(bay));
        let mut due: Vec<_> = stacks.filter_map(|stack| Some((self.site.depth_of(place, stack)?, stack))).collect();
        due.sort_by_key(|&(depth, _)| depth);
        let before = self.site.moves().len();
        let mut refusal = None;
        for (depth, stack) in due {
            let Err(stuck) = rescue::uncover(&mut self.site, stack, depth, &mut self.room_units) else {
                self.note_relocations(before, None);
                return Ok(());
            };
            refusal.get_or_insert(stuck);
        }
        Err(refusal.expect("the bays hold a box of this place"))
    }

    /// Drops the plans that the moves from `first` on have overtaken: all but the one that they followed.
    fn note_relocations(&mut self, first: usize, planned_in: Option<Bay>) {
        for index in first..self.site.moves().len() {
            let Lift::Relocate { from, to, .. } = self.site.moves()[index] else { continue };
            self.at = to.bay;
            for bay in [from.bay, to.bay].into_iter().filter(|&bay| Some(bay) != planned_in) {
                self.agenda(bay).plan = None;
                self.agenda(bay).next_place = self.site.next_place(bay);
            }
        }
    }
}

/// The bay's stack with the fewest boxes on one of this place, and how many those are.
fn shallowest(site: &Worksite, bay: Bay, place: u32) -> Option<(usize, StackId)> {
    site.yard().stacks_in(bay).filter_map(|stack| Some((site.depth_of(place, stack)?, stack))).min()
}
