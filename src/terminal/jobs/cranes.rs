//! Bringing named cranes into blocks, moving them, and taking them out of service or away.

use crate::terminal::state::fleet::crane_in_words;
use crate::terminal::{Crane, EventKind, Failure, JobKind, NewEvent, Result, Terminal};
use crate::yard::{Bay, BayRange};

/// Where a crane is to be.
#[derive(Debug, Clone)]
pub struct Posting {
    /// With none it is out of the yard.
    pub block: Option<String>,
    /// With none it stays where it is, or enters its block where there is most room.
    pub bay: Option<Bay>,
    pub in_service: bool,
}

impl Terminal {
    /// With its block, if that is in hand.
    pub fn crane(&self, name: &str) -> Option<(&String, &Crane)> {
        let all =
            self.blocks.iter().flat_map(|(id, block)| block.record.fleet.named.iter().map(move |crane| (id, crane)));
        all.into_iter().find(|(_, crane)| crane.name.as_deref() == Some(name))
    }

    /// Takes it out of its block, and puts back its job in hand.
    fn withdraw(&mut self, name: &str, warnings: &mut Vec<String>) -> Result<()> {
        let Some((block, _)) = self.crane(name) else { return Ok(()) };
        let block = block.clone();
        if let Some(job) = self.block(&block)?.in_hand_of(Some(&name.to_owned())).cloned() {
            self.put_job_back(&job)?;
            let remedy = "if the box has moved, confirm the job with this crane's name and where the box went";
            let warning = format!("the job for {} was in hand, and is put back; {remedy}", job.container);
            warnings.extend((job.kind != JobKind::Gantry).then_some(warning));
        }
        self.fleet_mut(&block)?.named.retain(|crane| crane.name.as_deref() != Some(name));
        self.outdate_plan(&block);
        Ok(())
    }

    /// The bays among which a crane is somewhere, if a job has taken it from its own.
    fn way_of(&self, name: &str) -> Option<BayRange> {
        let block = &self.blocks[self.crane(name)?.0];
        let place = block.record.cranes().iter().position(|crane| crane.name.as_deref() == Some(name))?;
        block.runway().gantries[place].works_over.filter(|bays| bays.from_bay != bays.to_bay)
    }

    /// Gives warnings. Its block so far must be in hand too. One that is as it should be keeps its job.
    pub fn put_crane(&mut self, name: &str, Posting { block, bay, in_service }: Posting) -> Result<Vec<String>> {
        let was = self.crane(name).map(|(block, crane)| (block.clone(), crane.clone()));
        let here = was.as_ref().filter(|(own, _)| Some(own) == block.as_ref()).map(|(_, crane)| crane);
        let staying = here.map(|crane| crane.bay).filter(|&own| bay.is_none_or(|bay| bay == own));
        let is_unchanged = |crane: &Crane| crane.in_service == in_service && crane.stranded_in.and(bay).is_none();
        let mut warnings = Vec::new();
        if staying.is_some() && here.is_some_and(is_unchanged) {
            return Ok(warnings);
        }
        let in_words = crane_in_words(Some(&name.into()));
        let stranded_in = self.way_of(name).filter(|_| here.is_some() && bay.is_none());
        self.withdraw(name, &mut warnings)?;
        warnings.extend(stranded_in.map(|_| format!("{in_words} may be anywhere on its last job's way; give its bay")));
        let mut now_at = None;
        if let Some(id) = &block {
            let state = self.blocks.get_mut(id).ok_or_else(|| Failure::no_such_block(id).at("block"))?;
            state.record.check_room_for_cranes(1).map_err(|failure| failure.at("block"))?;
            let bay = staying.map_or_else(|| state.bay_to_enter(bay), Ok)?;
            let stranded_in = stranded_in.filter(|_| !in_service);
            state.record.fleet.named.push(Crane { name: Some(name.into()), bay, in_service, stranded_in });
            state.record.take_crane_to(Some(&name.into()), None);
            warnings.extend(state.record.doubts_about_cranes());
            now_at = Some(bay);
            self.outdate_plan(id);
        } else if let Some((own, _)) = was.as_ref().filter(|(_, crane)| crane.in_service && !in_service) {
            let remedy = format!("if it is still in block {own}, give that block, so that no crane is sent past it");
            warnings.push(format!("{in_words} is now out of the yard; {remedy}"));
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
}
