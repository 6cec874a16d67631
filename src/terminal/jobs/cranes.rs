//! Bringing named cranes into blocks, moving them, and taking them out of service or away.

use crate::terminal::state::fleet::crane_in_words;
use crate::terminal::{BlockRecord, Code, Crane, EventKind, Failure, Job, JobKind, NewEvent, Result, Terminal};
use crate::yard::{Bay, counted, quoted};

/// Where a crane is to be.
#[derive(Debug, Clone)]
pub struct Posting {
    /// With none it is out of the yard.
    pub block: Option<String>,
    /// With none it stays where it is, or enters its block where there is most room.
    pub bay: Option<Bay>,
    pub in_service: bool,
}

impl BlockRecord {
    pub(in crate::terminal) fn check_room_for_cranes(&self) -> Result<()> {
        let cranes = self.cranes().len();
        let room = usize::from(self.room_for_cranes());
        if cranes <= room {
            return Ok(());
        }
        Err(Code::NoRoom.because(format!(
            "block {} has room for {}, and would have {cranes}; take one out, or give it a smaller gap",
            self.id,
            counted(room, "crane", "cranes")
        )))
    }
}

impl Terminal {
    /// With its block, if that is in hand.
    pub fn crane(&self, name: &str) -> Option<(&String, &Crane)> {
        let all =
            self.blocks.iter().flat_map(|(id, block)| block.record.fleet.named.iter().map(move |crane| (id, crane)));
        all.into_iter().find(|(_, crane)| crane.name.as_deref() == Some(name))
    }

    /// The bay for a crane that is not in the block yet: the one `wanted`, or the farthest from the others.
    pub fn bay_to_enter(&self, block: &str, wanted: Option<Bay>) -> Result<Bay> {
        let runway = self.block(block)?.runway();
        if wanted.is_some_and(|bay| !(1..=runway.bays).contains(&bay.0)) {
            return Err(Failure::invalid("bay", format!("block {block} has no such bay; give 1 to {}", runway.bays)));
        }
        let room = |bay: &Bay| runway.gantries.iter().map(|other| other.bay.distance(*bay)).min();
        let free = (1..=runway.bays)
            .rev()
            .map(Bay)
            .filter(|&bay| runway.has_room_at(bay) && wanted.is_none_or(|own| own == bay));
        free.max_by_key(room).ok_or_else(|| {
            let place = if wanted.is_some() { "that bay" } else { "every bay" };
            let detail = format!("{place} of block {block} is within {} bays of another crane or its job", runway.gap);
            Code::InUse.because(format!("{detail}; choose another bay, or move that crane first")).at("bay")
        })
    }

    /// Takes it out of its block, and puts back its job in hand.
    fn withdraw(&mut self, name: &str, warnings: &mut Vec<String>) -> Result<()> {
        let Some((block, _)) = self.crane(name) else { return Ok(()) };
        let block = block.clone();
        if let Some(job) = self.block(&block)?.in_hand_of(Some(&name.to_owned())).cloned() {
            self.put_job_back(&job)?;
            let warning =
                format!("the job for {} was in hand, and is put back; if the box has moved, confirm it", job.container);
            warnings.extend((job.kind != JobKind::Gantry).then_some(warning));
        }
        self.fleet_mut(&block)?.named.retain(|crane| crane.name.as_deref() != Some(name));
        self.outdate_plan(&block);
        Ok(())
    }

    /// Gives warnings. Its block so far must be in hand too. One that is as it should be keeps its job.
    pub fn put_crane(&mut self, name: &str, Posting { block, bay, in_service }: Posting) -> Result<Vec<String>> {
        let was = self.crane(name).map(|(block, crane)| (block.clone(), crane.clone()));
        let here = was.as_ref().filter(|(own, _)| Some(own) == block.as_ref()).map(|(_, crane)| crane);
        let staying = here.map(|crane| crane.bay).filter(|&own| bay.is_none_or(|bay| bay == own));
        let mut warnings = Vec::new();
        if staying.is_some() && here.is_some_and(|crane| crane.in_service == in_service) {
            return Ok(warnings);
        }
        self.withdraw(name, &mut warnings)?;
        let mut now_at = None;
        if let Some(id) = &block {
            self.blocks.get(id).ok_or_else(|| Failure::no_such_block(id).at("block"))?;
            self.outdate_plan(id);
            let entered = staying.map_or_else(|| self.bay_to_enter(id, bay), Ok);
            let record = &mut self.blocks.get_mut(id).ok_or_else(|| Failure::no_such_block(id))?.record;
            record.fleet.named.push(Crane {
                name: Some(name.into()),
                bay: *entered.as_ref().unwrap_or(&Bay(1)),
                in_service,
            });
            record.check_room_for_cranes().map_err(|failure| failure.at("block"))?;
            now_at = Some(entered?);
            record.take_crane_to(Some(&name.to_owned()), now_at);
            let warning = format!(
                "block {id} confirms no jobs, so {} gets none; set its confirm_jobs",
                crane_in_words(Some(&name.into()))
            );
            warnings.extend((!record.layout.confirm_jobs).then_some(warning));
        }
        let from_block = was.map(|(own, _)| own).filter(|own| Some(own) != block.as_ref());
        let kind = EventKind::CraneSet { crane: name.into(), bay: now_at, in_service, from_block };
        self.pending.done.events.push(NewEvent { block, ..kind.into() });
        Ok(warnings)
    }

    /// Gives warnings.
    pub fn remove_crane(&mut self, name: &str) -> Result<Vec<String>> {
        let block = self.crane(name).map(|(block, _)| block.clone());
        let mut warnings = Vec::new();
        self.withdraw(name, &mut warnings)?;
        self.pending.done.events.push(NewEvent { block, ..EventKind::CraneRemoved { crane: name.into() }.into() });
        Ok(warnings)
    }

    /// The crane that a request about a job stands for: the one `named`, or else the one that has it, the block's own, or its
    /// only one in service.
    pub(super) fn acting_crane(&self, job: &Job, named: Option<&str>) -> Result<Option<String>> {
        let block = &job.block;
        let record = &self.block(block)?.record;
        let working = Vec::from_iter(record.fleet.named.iter().filter(|crane| crane.in_service));
        match (named, &working[..]) {
            (Some(name), _) => Ok(Some(name.into())),
            (None, _) if job.is_in_hand() || job.kind == JobKind::Gantry => Ok(job.crane.clone()),
            (None, _) if record.layout.own_crane => Ok(None),
            (None, [only]) => Ok(only.name.clone()),
            (None, _) => Err(Failure::invalid(
                "crane",
                format!("block {} has no crane of its own; say which crane this is", quoted(block)),
            )),
        }
    }
}
