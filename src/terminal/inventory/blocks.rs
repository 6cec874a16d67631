//! Creating, changing and deleting blocks.

use uuid::Uuid;

use crate::planner::Strategy;
use crate::terminal::state::events::BlockDetail;
use crate::terminal::state::fleet::crane_in_words;
use crate::terminal::{BlockRecord, Code, EventKind, Fleet, Job, Result, Summary, Terminal};
use crate::yard::{Bay, Block, Objection, Slot, Time, Yard, quoted};

impl BlockRecord {
    /// At version 0, until `Terminal::put_block` takes it in.
    pub fn new(id: &str, layout: Block, created_at: Time) -> Self {
        Self {
            id: id.to_owned(),
            created_at,
            summary: Summary { capacity_teu: Yard::new(layout.clone()).capacity_teu(), ..Summary::default() },
            layout,
            strategy: Strategy::default(),
            version: 0,
            revision: Uuid::nil(),
            crane_bay: Bay(1),
            fleet: Fleet::default(),
            clock: None,
            busy_until: None,
            last_route: None,
        }
    }
}

impl Terminal {
    /// Gives warnings for boxes that stand where the block's lists no longer admit them.
    pub fn put_block(&mut self, id: &str, layout: Block, choice: Option<Strategy>) -> Result<Vec<String>> {
        let old = self.block(id)?.record.clone();
        let strategy = choice.unwrap_or_default();
        if old.layout.confirm_jobs && !layout.confirm_jobs {
            self.check_no_jobs(id).map_err(|failure| failure.at("confirm_jobs"))?;
        }
        if old.version == 0 || old.layout != layout || old.strategy != strategy {
            if old.strategy != strategy
                || old.layout.costs != layout.costs
                || old.layout.one_length_per_bay != layout.one_length_per_bay
            {
                self.pending.done.to_replan.insert(id.to_owned());
            }
            let crane_bay = self.own_crane_under(id, &layout)?;
            let record = &mut self.block_mut(id)?.record;
            record.crane_bay = crane_bay;
            (record.layout, record.strategy) = (layout.clone(), strategy);
            record.check_room_for_cranes(0).map_err(|failure| failure.at("crane_gap_bays"))?;
            let kind = if old.version == 0 { EventKind::BlockCreated } else { EventKind::BlockUpdated };
            self.log_block(id, kind(BlockDetail { layout, strategy: choice }));
        }
        let block = self.yard(id)?;
        let is_in_the_way = |job: &&Job| {
            let is_gone = |to: Slot| block.yard.stack_at(to.spot()).is_none_or(|stack| block.yard.is_closed(stack));
            job.to_block.is_none() && job.to.is_some_and(is_gone)
        };
        if let Some(job) = self.block(id)?.jobs.iter().filter(|job| job.is_in_hand()).find(is_in_the_way) {
            let remedy = "wait until it has confirmed the job, or have it put that back";
            return Err(Code::InUse.because(format!(
                "the crane is setting {} down where the block would be closed; {remedy}",
                job.container
            )));
        }
        let misplaced = block.yard.all_boxes().filter_map(|(stack, unit)| {
            let mixed = block.yard.mixes_lengths(unit.cargo.length, stack).then_some(Objection::MixedBay);
            let objection = block.yard.zone_objection(unit.cargo, stack).or(mixed)?;
            Some(format!("{} should be moved: {objection}", block.numbers[unit.id as usize]))
        });
        Ok(misplaced.chain(self.block(id)?.record.doubts_about_cranes()).collect())
    }

    /// Its `crane_bay` once it has this layout. Refuses one that its cranes are in the way of.
    fn own_crane_under(&self, id: &str, layout: &Block) -> Result<Bay> {
        let block = self.block(id)?;
        let record = &block.record;
        let beyond = record.fleet.named.iter().find(|crane| crane.bay.0 > layout.bays).map(|crane| crane.name.as_ref());
        let bound_beyond = record.fleet.making_way.iter().find(|job| job.stops().iter().any(|bay| bay.0 > layout.bays));
        if let Some(name) = beyond.or(bound_beyond.map(|job| job.crane.as_ref())) {
            return Err(Code::InUse
                .because(format!("{} would be beyond the last bay; move it first", crane_in_words(name)))
                .at("bays"));
        }
        if !layout.own_crane && block.in_hand_of(None).is_some() {
            let detail = "the block's own crane has a job in hand; have it confirm that, or put it back";
            return Err(Code::InUse.because(detail).at("own_crane"));
        }
        let is_joining = layout.own_crane && !record.layout.own_crane && !record.fleet.named.is_empty();
        let bay = if is_joining {
            block.bay_to_enter(None).map_err(|failure| failure.at("own_crane"))?
        } else {
            record.crane_bay
        };
        Ok(bay.min(Bay(layout.bays)))
    }

    fn check_no_jobs(&self, id: &str) -> Result<()> {
        let block = self.block(id)?;
        match block.jobs.len() + block.record.fleet.making_way.len() {
            0 => Ok(()),
            open => Err(Code::InUse.because(format!("the block has open jobs ({open}); confirm or cancel them first"))),
        }
    }

    /// `user` is an open call that names the block, if there is one.
    pub fn delete_block(&mut self, id: &str, user: Option<&String>) -> Result<()> {
        self.check_no_jobs(id)?;
        if let Some(call) = self.calls_in(id).first().map(|call| &call.record.id).or(user) {
            let detail = format!("call {} uses the block; take it off the call's blocks first", quoted(call));
            return Err(Code::InUse.because(detail));
        }
        if let Some(container) = self.containers_in(id).next() {
            return Err(
                Code::BoxesInTheWay.because(format!("{} stands in the block; empty it first", container.number))
            );
        }
        if let Some(crane) = self.block(id)?.record.fleet.named.first() {
            let detail = format!("{} is in the block; take it out first", crane_in_words(crane.name.as_ref()));
            return Err(Code::InUse.because(detail).see("PUT /cranes/{crane}"));
        }
        self.blocks.remove(id);
        self.log_block(id, EventKind::BlockDeleted {});
        Ok(())
    }
}
