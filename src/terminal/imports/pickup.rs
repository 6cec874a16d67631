//! A truck that comes for a box, or for any box of a bill.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::departures::{BlockDepartures, Numbering};
use crate::planner::{Budget, imports};
use crate::terminal::inventory::positions::stand;
use crate::terminal::loading::seating::Seat;
use crate::terminal::loading::work_list::MoveKind;
use crate::terminal::state::papers::Collection;
use crate::terminal::{
    Category, Code, ContainerRecord, EventKind, Failure, JobGroup, Known, Move, Papers, Result, Terminal, WorkList,
    bill_key,
};
use crate::yard::{ContainerNumber, CraneWork, Length, Lift, Time, counted, quoted};

/// What a truck comes for.
#[derive(Debug, Clone, PartialEq)]
pub enum Wanted {
    /// With the bill that its driver has shown, if any.
    Container { number: ContainerNumber, bill: Option<String> },
    /// Any of its boxes. The length is needed only if they differ in it.
    Bill { bill: String, length: Option<Length> },
}

#[derive(Debug, Clone)]
pub struct Collecting {
    /// The id that its pick-up will have.
    pub id: Uuid,
    pub wanted: Wanted,
    pub at: Time,
    pub plate: Option<String>,
}

/// A truck's pick-up, and the answer that it got.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Pickup {
    pub id: Uuid,
    /// The box that the truck gets.
    pub container: ContainerNumber,
    pub bill: Option<String>,
    pub block: String,
    /// Where the box stands.
    pub label: String,
    pub truck: Option<String>,
    #[schema(value_type = String, format = DateTime)]
    pub arrived_at: Time,
    /// In working order: relocations, and then one of kind `deliver`.
    pub moves: Vec<Move>,
    pub relocations: u32,
    pub warnings: Vec<String>,
    /// It was later withdrawn.
    pub voided: bool,
}

impl Wanted {
    /// Those of the bill's boxes in the yard that its truck may have.
    pub fn among<'a>(
        bill: &str,
        length: Option<Length>,
        boxes: impl Iterator<Item = &'a ContainerRecord>,
    ) -> Result<Vec<&'a ContainerRecord>> {
        let is_of_bill =
            |one: &&ContainerRecord| one.papers().bill.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(bill));
        let fits = |one: &&ContainerRecord| {
            let is_for_a_ship = one.call.is_some() || one.papers().category == Some(Category::Transhipment);
            !is_for_a_ship && length.is_none_or(|length| length == one.cargo.length)
        };
        let mut boxes = Vec::from_iter(boxes.filter(is_of_bill).filter(fits));
        let size = length.map(|length| format!(" of {} ft", length.feet())).unwrap_or_default();
        let none =
            |why: &str| Code::NotInYard.because(format!("no box{size} of bill {} {why}", quoted(bill))).at("bill");
        if boxes.iter().any(|one| one.cargo.length != boxes[0].cargo.length) {
            return Err(Failure::invalid(
                "length_ft",
                "the bill has boxes of several lengths; say which the truck takes",
            ));
        } else if boxes.is_empty() {
            return Err(none("is in the yard; check the bill and the length, or wait for its discharge"));
        }
        boxes.retain(|one| one.stands() && one.papers().pickup.is_none());
        let Some(first) = boxes.first().copied() else {
            return Err(none("is free: each has its truck already, or has not been set down yet"));
        };
        let all = counted(boxes.len(), "box", "boxes");
        boxes.retain(|one| !one.is_held());
        match first.check_not_held() {
            Err(held) if boxes.is_empty() => {
                Err(Failure { detail: format!("the bill has {all}{size} left, and each is held: {held}"), ..held }
                    .at("bill"))
            }
            _ => Ok(boxes),
        }
    }
}

impl Terminal {
    fn candidates(&self, wanted: &Wanted) -> Result<Vec<&ContainerRecord>> {
        let (number, bill) = match wanted {
            Wanted::Container { number, bill } => (number, bill),
            Wanted::Bill { bill, length } => {
                let mut boxes = Wanted::among(bill, *length, self.containers.values())?;
                let first = boxes[0];
                boxes.retain(|one| self.check_can_leave(one).is_ok());
                return if boxes.is_empty() { self.check_can_leave(first).map(|()| boxes) } else { Ok(boxes) };
            }
        };
        let record = self.containers.get(number).ok_or_else(|| Failure::overtaken(number))?;
        self.check_can_leave(record).map_err(|failure| failure.at("container"))?;
        let is_other =
            |shown: &&String| record.papers().bill.as_ref().is_some_and(|own| !own.eq_ignore_ascii_case(shown));
        if let Some(shown) = bill.as_ref().filter(is_other) {
            return Err(Failure::invalid("bill", format!("{number} is not on bill {}; check both", quoted(shown))));
        }
        if !record.stands() {
            let detail = format!("{number} has not been set down yet; confirm its job in block {} first", record.block);
            return Err(Code::NotInYard.because(detail).at("container"));
        }
        Ok(vec![record])
    }

    /// The moves that fetch the best of the wanted boxes in the blocks that are in hand.
    pub fn pickup_moves(&self, request: &Collecting, budget: &Budget) -> Result<WorkList> {
        let candidates = self.candidates(&request.wanted)?;
        let mut surveyed: Vec<BlockDepartures> = Vec::new();
        let mut wanted = Vec::new();
        for record in &candidates {
            let block = &record.block;
            let index = surveyed.iter().position(|departures| departures.id == *block).unwrap_or(surveyed.len());
            if index == surveyed.len() {
                surveyed.push(self.departures_in(
                    block,
                    self.projected(block, |_| false)?,
                    request.at,
                    &mut Numbering::default(),
                )?);
            }
            let id = surveyed[index].standing.numbers.iter().position(|number| *number == record.number);
            wanted.extend(id.map(|id| (index, id as u32)));
        }
        let blocks = Vec::from_iter(surveyed.iter().map(BlockDepartures::for_planner));
        let Some(work) = imports::pick_up(&*self.rule(&surveyed, &[], request.at), &blocks, &wanted) else {
            // The rule has found nowhere to put a box, so the digger searches harder, and in other blocks too.
            let mut tried = candidates.iter().map(|record| self.gate_out_moves(record, budget));
            let first = tried.next().unwrap_or_else(|| Err(Code::Internal.because("no box is wanted")));
            return first.or_else(|failure| tried.flatten().next().ok_or(failure));
        };
        let BlockDepartures { id, standing, .. } = &surveyed[work.block];
        let layout = standing.yard.block();
        let as_move = |&lift: &Lift| {
            Move::of(self.containers.get(&standing.numbers[lift.id() as usize])?, id, layout, lift, &Seat::LAST)
        };
        let list = WorkList { moves: work.lifts.iter().filter_map(as_move).collect(), ..WorkList::default() };
        Ok(list.costing(CraneWork::of(standing.yard.crane, &work.lifts).priced(&layout.costs)))
    }

    /// Notes that the box's truck has come, which is news of its bill too.
    pub(in crate::terminal) fn meet_truck(&mut self, was: &ContainerRecord, id: Uuid, at: Time, truck: Option<String>) {
        let bill = was.papers().bill.as_ref();
        let released_at = bill.and_then(|bill| self.imports.bills.get(&bill_key(bill))?.released_at);
        // A pool of empties never ends, so it never begins.
        if let Some(bill) = bill.filter(|_| !was.cargo.empty) {
            self.change_bill(bill, |news| news.began_at = news.began_at.or(Some(at)));
        }
        let papers = Papers { pickup: Some(Collection { id, at, released_at }), truck, ..was.papers().clone() };
        self.containers.insert(was.number.clone(), was.clone().with_papers(papers));
    }

    /// Issues the moves that `pickup_moves` has just given. With the answer comes the box as it stood.
    pub fn pick_up(&mut self, request: &Collecting, list: WorkList) -> Result<(Pickup, ContainerRecord)> {
        let mut moves = list.moves;
        let last = moves.last_mut().ok_or_else(|| Code::Internal.because("a pick-up has no moves"))?;
        last.kind = MoveKind::Deliver;
        let label = last.from_label.clone();
        let was = self.containers.get(&last.container).cloned().ok_or_else(|| Failure::overtaken(&last.container))?;
        let ContainerRecord { number, block, .. } = was.clone();
        let bill = was.papers().bill.clone();
        let mut warnings = Vec::from_iter(self.advance_clock(&block, request.at));
        let at = if warnings.is_empty() { request.at } else { self.present_in(&block)? };
        warnings.extend(was.call.iter().map(|call| format!("{number} was to load with call {}", quoted(call))));
        self.meet_truck(&was, request.id, at, request.plate.clone());
        self.log_container(
            &was,
            EventKind::PickedUp { pickup: request.id, arrived_at: request.at, bill: bill.clone() },
        );
        self.issue_moves(&JobGroup::GateOut(number.clone()), &mut moves)?;
        self.touch_block(&block);
        was.call.iter().for_each(|call| self.touch_call(call));
        let pickup = Pickup {
            id: request.id,
            container: number,
            bill,
            block,
            label,
            truck: request.plate.clone(),
            arrived_at: request.at,
            moves,
            relocations: list.relocations,
            warnings,
            voided: false,
        };
        Ok((pickup, was))
    }

    /// Calls off a pick-up that waits for the crane. If the box `was` recorded as gone, it goes back on top of its stack,
    /// and the boxes that were moved for it stay where they are. Gives warnings.
    pub fn void_pickup(&mut self, id: Uuid, was: &ContainerRecord, known: &Known) -> Result<Vec<String>> {
        let number = &was.number;
        if self.containers.get(number).and_then(|now| now.papers().pickup).is_some_and(|pickup| pickup.id == id) {
            self.drop_jobs(|job| job.group == JobGroup::GateOut(number.clone()))?;
            self.call_off_pickup(number);
            was.call.iter().for_each(|call| self.touch_call(call));
            return Ok(Vec::new());
        }
        self.check_absent(known, number)?;
        let mut yard = self.yard(&was.block)?.yard;
        let slot = yard.stack_at(was.slot.spot()).map_or(was.slot, |stack| yard.next_slot(stack));
        let as_stock = |failure: Failure| {
            let detail = format!("{number} cannot go back on its stack; record it as stock, where it stands now");
            Failure { detail, field: None, ..failure.see("POST /blocks/{block}/stock") }
        };
        let mut warnings = Vec::from_iter(stand(&mut yard, number, was.cargo, slot).map_err(as_stock)?);
        let call = was.call.clone().filter(|call| self.open_call(call).is_ok());
        let back = ContainerRecord { slot, entry: was.entry.filter(|_| call.is_some()), call, ..was.clone() };
        warnings.extend(
            (slot != was.slot).then(|| format!("{number} is recorded on top of its stack; check its position")),
        );
        self.touch_block(&back.block);
        back.call.iter().for_each(|call| self.touch_call(call));
        self.log_container(&back, EventKind::PickupWithdrawn { pickup: id });
        self.log_container(&back, EventKind::Stocked { to: slot, length_ft: back.cargo.length });
        self.pending.done.withdrawn_pickups.push(id);
        self.containers.insert(number.clone(), back);
        Ok(warnings)
    }
}
