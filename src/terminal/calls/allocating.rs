//! Blocks for a call that names none, from a survey of the whole yard.

use std::collections::BTreeMap;

use crate::forecast::hours;
use crate::planner::blocks::{Claim, Flow, Ground, Need, allocate, best_ground};
use crate::terminal::limits::BLOCKS_PER_CALL;
use crate::terminal::{
    BlockRecord, CallRecord, CallState, CallStatus, Code, Imports, ListEntry, Result, StillAboard, Terminal,
};
use crate::yard::{Cargo, Zone};

/// For a call whose boxes so far say nothing of their lengths.
const USUAL_TEU_A_BOX: f64 = 1.6;
/// The share of a block that the imports to expect are taken to fill.
const IMPORTS_FILL: f64 = 0.8;

/// The whole yard in figures, which is all that choosing blocks needs.
#[derive(Debug, Clone, Default)]
pub struct YardSurvey {
    pub blocks: Vec<BlockRecord>,
    /// The open ones.
    pub calls: Vec<CallRecord>,
    /// The 20 ft slots that are taken, by block and call.
    pub standing: BTreeMap<(String, Option<String>), u32>,
    /// By call: those that its exports to come will take, and its imports that are aboard.
    pub due: BTreeMap<String, u32>,
    pub aboard: BTreeMap<String, StillAboard>,
    /// The most imports that have stood in the yard at once in recent weeks.
    pub usual_imports: u32,
}

/// Boxes that have found no room in the blocks which the service chose for their call.
#[derive(Debug, Clone)]
pub struct Shortage {
    pub call: String,
    pub(in crate::terminal) flow: Flow,
    pub(in crate::terminal) boxes: Vec<Cargo>,
}

impl Shortage {
    pub fn of_imports(call: &CallRecord, entries: &[ListEntry]) -> Option<Self> {
        let boxes = entries.iter().map(|entry| entry.cargo).collect();
        call.blocks_chosen.then(|| Self { call: call.id.clone(), flow: Flow::Imports, boxes })
    }
}

impl Terminal {
    /// Of a terminal that is all in hand.
    pub fn survey(&self) -> YardSurvey {
        let open = || self.calls.values().filter(|call| call.record.status == CallStatus::Open);
        let mut survey = YardSurvey {
            blocks: self.blocks.values().map(|block| block.record.clone()).collect(),
            calls: open().map(|call| call.record.clone()).collect(),
            aboard: self.imports.aboard.clone(),
            usual_imports: self.imports.dwell.most_boxes,
            ..YardSurvey::default()
        };
        for one in self.containers.values().filter(|one| one.stands()) {
            *survey.standing.entry((one.block.clone(), one.call.clone())).or_default() += one.cargo.length.teu();
        }
        for call in open() {
            let teu = call.bookings.iter().map(|booking| booking.due() * booking.terms.cargo.length.teu());
            survey.due.insert(call.record.id.clone(), teu.sum());
        }
        survey
    }
}

impl YardSurvey {
    fn standing(&self, block: &str, call: Option<&String>) -> f64 {
        self.standing.get(&(block.to_owned(), call.cloned())).copied().unwrap_or(0).into()
    }

    /// What the block must hold besides the boxes of this call and flow that are being given blocks.
    fn claims(&self, block: &String, own: &str, flow: Flow) -> Vec<Claim> {
        let share = |teu: u32, blocks: &[String]| {
            f64::from(teu) * f64::from(blocks.contains(block)) / blocks.len().max(1) as f64
        };
        let aboard = self.aboard.iter().filter(|(call, _)| flow == Flow::Exports || *call != own);
        let due = aboard.map(|(_, aboard)| share(aboard.teu(), &aboard.blocks)).sum();
        let mut claims = vec![Claim { flow: Flow::Imports, standing: self.standing(block, None), due, departs: None }];
        let others = self.calls.iter().filter(|call| flow == Flow::Imports || call.id != own);
        claims.extend(others.filter(|call| call.loads() && call.all_blocks().any(|id| id == block)).map(|call| {
            Claim {
                flow: Flow::Exports,
                standing: self.standing(block, Some(&call.id)),
                due: share(self.due.get(&call.id).copied().unwrap_or(0), &call.blocks),
                departs: Some(hours(call.departs_at)),
            }
        }));
        claims
    }

    /// Keeps ground for the imports that no list has announced yet, where there are fewest exports.
    fn expect_imports(&self, grounds: &mut [Ground]) {
        let teu = |ground: &Ground, flow: Flow| -> f64 {
            ground.claims.iter().filter(|claim| claim.flow == flow).map(|claim| claim.standing + claim.due).sum()
        };
        let known: f64 = grounds.iter().map(|ground| teu(ground, Flow::Imports)).sum();
        let mut unknown = USUAL_TEU_A_BOX * f64::from(self.usual_imports) - known;
        let mut grounds =
            Vec::from_iter(grounds.iter_mut().rev().filter(|ground| ground.layout.receiving && !ground.is_kept));
        grounds.sort_by_key(|ground| (teu(ground, Flow::Exports) - teu(ground, Flow::Imports)) as i64);
        for ground in grounds {
            let due = (IMPORTS_FILL * ground.capacity_teu - teu(ground, Flow::Imports)).min(unknown).max(0.0);
            ground.claims.push(Claim { flow: Flow::Imports, standing: 0.0, due, departs: None });
            unknown -= due;
        }
    }

    /// The 20 ft slots that the call's own exports take in the block.
    fn own_teu(&self, call: &CallRecord, flow: Flow, block: &str) -> f64 {
        if flow == Flow::Exports { self.standing(block, Some(&call.id)) } else { 0.0 }
    }

    fn grounds(&self, call: &CallRecord, flow: Flow, kept: &[String]) -> Vec<Ground<'_>> {
        let mut grounds = Vec::from_iter(self.blocks.iter().map(|block| Ground {
            layout: &block.layout,
            capacity_teu: block.summary.capacity_teu.into(),
            cranes: block.team().cranes,
            claims: self.claims(&block.id, &call.id, flow),
            is_kept: kept.contains(&block.id) || self.own_teu(call, flow, &block.id) > 0.0,
        }));
        if flow == Flow::Exports {
            self.expect_imports(&mut grounds);
        }
        grounds
    }

    fn need(&self, call: &CallRecord, flow: Flow, boxes: &[(Cargo, u32)]) -> Need {
        let due: f64 = boxes.iter().map(|(cargo, count)| f64::from(*count) * f64::from(cargo.length.teu())).sum();
        let is_needed = |zone: &Zone| boxes.iter().any(|&(cargo, count)| count > 0 && zone.is_needed_by(cargo));
        Need {
            flow,
            teu: due + self.blocks.iter().map(|block| self.own_teu(call, flow, &block.id)).sum::<f64>(),
            departs: hours(call.departs_at),
            quay_cranes: call.quay_cranes,
            zones: Zone::ALL.into_iter().filter(is_needed).collect(),
        }
    }

    /// The blocks for one flow of a call. `boxes` are those still to come, each with its count. It keeps the blocks that
    /// hold its exports, and those `kept`.
    fn choose(&self, call: &CallRecord, flow: Flow, boxes: &[(Cargo, u32)], kept: &[String]) -> Result<Vec<String>> {
        let chosen = allocate(&self.grounds(call, flow, kept), &self.need(call, flow, boxes), BLOCKS_PER_CALL);
        if chosen.is_empty() {
            let detail = "no block takes boxes, so none can be chosen; add one, or let one receive again";
            return Err(Code::NoRoom.because(detail).see("PUT /blocks/{block}").at("blocks"));
        }
        Ok(chosen.into_iter().map(|index| self.blocks[index].id.clone()).collect())
    }

    /// The call with blocks for these entries' boxes, besides those `kept`.
    pub fn for_exports(&self, call: CallRecord, due: &[(Cargo, u32)], kept: &[String]) -> Result<CallRecord> {
        let flow = if call.loads() { Flow::Exports } else { Flow::Imports };
        Ok(CallRecord { blocks: self.choose(&call, flow, due, kept)?, blocks_chosen: true, ..call })
    }

    /// After its bookings have grown. It keeps its blocks, since pins and plans are tied to them.
    pub fn for_bookings(&self, call: CallRecord, state: &CallState) -> Result<CallRecord> {
        let due = Vec::from_iter(state.bookings.iter().map(|booking| (booking.terms.cargo, booking.due())));
        self.for_exports(call, &due, &state.record.blocks)
    }

    /// The call with blocks for its imports still aboard. Once its discharge has begun, it keeps those that it has.
    pub fn for_list(&self, call: CallRecord, imports: &Imports) -> Result<CallRecord> {
        let aboard = imports.list(&call.id).filter(|one| one.discharge.is_none() && one.entry.onward_call.is_none());
        let due = Vec::from_iter(aboard.map(|one| (one.entry.cargo, 1)));
        let has_begun = imports.list(&call.id).any(|one| one.discharge.is_some());
        let kept = if has_begun { call.blocks_for_discharge() } else { &[] };
        let chosen = self.choose(&call, Flow::Imports, &due, kept)?;
        Ok(call.with_blocks_for(Flow::Imports, chosen))
    }

    /// The call with one more block, if there is one that suits the boxes.
    pub fn widened(&self, call: CallRecord, &Shortage { flow, ref boxes, .. }: &Shortage) -> CallRecord {
        let mut blocks = if flow == Flow::Exports { call.blocks.clone() } else { call.blocks_for_discharge().to_vec() };
        let mut others = self.clone();
        others.blocks.retain(|block| !blocks.contains(&block.id) && blocks.len() < BLOCKS_PER_CALL);
        let boxes = Vec::from_iter(boxes.iter().map(|&cargo| (cargo, 1)));
        let grounds = others.grounds(&call, flow, &[]);
        let best = best_ground(&grounds, &others.need(&call, flow, &boxes));
        blocks.extend(best.map(|index| others.blocks[index].id.clone()));
        call.with_blocks_for(flow, blocks)
    }
}

impl CallRecord {
    /// A call that only discharges has no other blocks.
    fn with_blocks_for(self, flow: Flow, blocks: Vec<String>) -> Self {
        match flow {
            Flow::Imports if self.loads() => Self { discharge_blocks: blocks, ..self },
            Flow::Imports => Self { blocks, discharge_blocks: Vec::new(), ..self },
            Flow::Exports => Self { blocks, ..self },
        }
    }
}
