//! Cranes that always take their first job, and a controller who does what `held` says.

use super::Shift;
use crate::terminal::{BlockRecord, BlockState, ContainerRecord, Job, Position, SetDown};
use crate::yard::{Bay, Block, Row, Spot};

/// Far more lifts than these blocks can need.
const MOST_TURNS: usize = 300;

impl Shift {
    /// Gives the remedies that were needed, or why the work could not be finished.
    pub fn finish_all_work(mut self) -> Result<Vec<String>, String> {
        let mut remedies = Vec::new();
        for _ in 0..MOST_TURNS {
            if self.terminal.open_jobs().next().is_none() {
                return Ok(remedies);
            }
            let lists = Vec::from_iter(self.terminal.blocks.keys().flat_map(|id| self.lists(id)));
            // A job in hand holds its bays until it is done.
            let firsts = lists.iter().filter_map(|(crane, list)| Some((crane, list.jobs.first()?)));
            if let Some((crane, first)) = firsts.min_by_key(|(_, first)| first.started_at.is_none()) {
                let job = self.job(first);
                let told = first.to.clone().map(SetDown::from);
                let done = self.change(|terminal| terminal.confirm(&job, crane.as_deref(), told, None));
                // A count may have put a box where one in hand was to go. The driver then says where it went.
                match done {
                    Err(_) if job.is_in_hand() => drop(self.change(|terminal| terminal.put_job_back(&job)).unwrap()),
                    Err(failure) => return Err(format!("the first job cannot be confirmed: {failure}")),
                    Ok(_) => {}
                }
                continue;
            }
            let mut held =
                Vec::from_iter(self.terminal.blocks.keys().map(|id| self.terminal.all_jobs(id).unwrap().held));
            // A block that waits for another may need no remedy of its own.
            held.sort_by_key(|reasons| reasons.iter().any(|why| why.contains("waits for block")));
            let held = held.concat();
            let helped = held.iter().find(|why| self.apply_remedy(why));
            remedies.push(
                helped.ok_or_else(|| format!("no job is listed, and none of {held:?} helps in\n{self}"))?.clone(),
            );
        }
        Err(format!("the cranes go round in circles in\n{self}"))
    }

    fn move_to_new_block(&mut self, record: &ContainerRecord) -> bool {
        let block = format!("SPARE{}", self.terminal.blocks.len());
        let spare = BlockRecord::new(&block, Block::plain(2, 1, 1), self.terminal.now);
        self.terminal.blocks.insert(block.clone(), BlockState::new(spare));
        let position = Position { block, spot: Spot { bay: Bay(1), row: Row(1) }, tier: None, swap: false };
        self.change(|terminal| terminal.correct_position(record, &position)).is_ok()
    }

    fn apply_remedy(&mut self, why: &str) -> bool {
        if let Some(call) = why.strip_prefix("the loading of call ").and_then(|rest| rest.strip_suffix(" is paused")) {
            return self.change(|terminal| terminal.pause_loading(call, false)).is_ok();
        }
        if why.contains("no crane") {
            return self.mend_cranes();
        }
        if why.ends_with("move the box elsewhere") {
            let named = self.terminal.containers.values().find(|record| why.contains(record.number.as_str())).cloned();
            return named.is_some_and(|record| self.move_to_new_block(&record));
        }
        let is_named = |job: &&Job| why.contains("cancel") && why.contains(job.container.as_str());
        let named: Vec<Job> = self.terminal.open_jobs().filter(is_named).cloned().collect();
        named.iter().any(|job| self.change(|terminal| terminal.cancel_job(job)).is_ok())
    }
}
