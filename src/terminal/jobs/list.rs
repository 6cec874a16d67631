//! The list of jobs that each of a block's cranes is shown.

use serde::Serialize;
use utoipa::ToSchema;

use super::dead_ends::OpenWork;
use super::order::Ordered;
use super::sharing::Deal;
use crate::terminal::state::fleet::crane_in_words;
use crate::terminal::{BlockState, Code, Job, JobGroup, JobView, Result, Terminal};
use crate::yard::{Bay, Lift};

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct JobList {
    pub version: i64,
    /// Null for a crane that is out of the yard.
    pub block: Option<String>,
    /// 0 for a crane that is out of the yard.
    pub crane_bay: Bay,
    /// Best first, after any that is in hand. The first can be done now, and with one crane so can any `receive`. Of a ship's, only the next few are listed.
    pub jobs: Vec<JobView>,
    /// All the block's open jobs, listed or not.
    pub open: usize,
    /// Why some work cannot go on now.
    pub held: Vec<String>,
    /// The jobs of the trucks that cannot be served yet.
    pub waiting: Vec<JobView>,
}

/// All that a block's lists are made from.
pub(super) struct Lists<'a> {
    block: &'a BlockState,
    pub ordered: Ordered<'a>,
    pub deal: Deal,
    /// The jobs of the boxes on trucks, the first to come first.
    trucks: Vec<&'a Job>,
}

impl JobList {
    pub fn out_of_the_yard(name: &str) -> Self {
        let held = vec![format!("{} is out of the yard; put it in a block", crane_in_words(Some(&name.into())))];
        Self { version: 0, block: None, crane_bay: Bay(0), jobs: Vec::new(), open: 0, held, waiting: Vec::new() }
    }
}

impl Lists<'_> {
    /// Its place among the block's cranes.
    pub fn crane(&self, name: Option<&String>) -> Result<usize> {
        self.deal.cranes.iter().position(|crane| crane.name.as_ref() == name).ok_or_else(|| {
            let detail =
                format!("{} is not in block {}; list its own jobs", crane_in_words(name), self.block.record.id);
            Code::Overtaken.because(detail).see("GET /cranes/{crane}/jobs")
        })
    }

    /// How the job would be done in its turn.
    pub fn lift_of(&self, job: &Job) -> Option<(usize, Lift)> {
        let place = self.ordered.jobs.iter().position(|(listed, _)| listed.id == job.id)?;
        Some((place, self.ordered.jobs[place].1))
    }

    pub fn gantry_jobs(&self) -> impl Iterator<Item = &Job> {
        self.deal.hands.iter().filter_map(|hand| hand.gantry.as_ref())
    }
}

impl Terminal {
    pub(super) fn lists(&self, id: &str) -> Result<Lists<'_>> {
        let block = self.block(id)?;
        let start = self.projection(id)?;
        let work = OpenWork::of(&start, &block.jobs);
        let ordered = self.ordered(id, &work)?;
        let deal = Deal::of(block, &work, &ordered.jobs, ordered.is_tight);
        let job_of =
            |number| block.jobs.iter().find(|job| matches!(&job.group, JobGroup::Receive(own) if *own == number));
        Ok(Lists { block, ordered, deal, trucks: start.trucks().into_iter().filter_map(job_of).collect() })
    }

    fn listed(&self, lists: &Lists, place: usize) -> JobView {
        let (job, lift) = lists.ordered.jobs[place];
        let crane = lists.deal.hands.iter().position(|hand| hand.jobs.contains(&place));
        JobView {
            crane: crane.and_then(|crane| lists.deal.cranes[crane].name.clone()),
            ..self.job_view(job, Some(lift))
        }
    }

    fn list_with(&self, lists: &Lists, crane_bay: Bay, jobs: Vec<JobView>, why: Option<String>) -> JobList {
        let waiting = lists.trucks.iter().filter(|job| lists.lift_of(job).is_none());
        JobList {
            version: lists.block.record.version,
            block: Some(lists.block.record.id.clone()),
            crane_bay,
            jobs,
            open: lists.block.jobs.len(),
            held: why.into_iter().chain(lists.ordered.held.iter().cloned()).collect(),
            waiting: waiting.map(|job| self.job_view(job, None)).collect(),
        }
    }

    /// With no `name`, that of the block's own crane.
    pub fn job_list_of(&self, id: &str, name: Option<&String>) -> Result<JobList> {
        let lists = self.lists(id)?;
        let index = lists.crane(name)?;
        let crane = &lists.deal.cranes[index];
        let hand = &lists.deal.hands[index];
        let first = lists.block.in_hand_of(name).or(hand.gantry.as_ref()).map(|job| self.job_view(job, None));
        let jobs = first.into_iter().chain(hand.jobs.iter().map(|&place| self.listed(&lists, place))).collect();
        let is_down = (!crane.in_service).then(|| format!("{} is out of service", crane_in_words(name)));
        Ok(self.list_with(&lists, crane.bay, jobs, is_down.or(hand.waits.clone())))
    }

    /// That of its own crane. If it has none, all its cranes' jobs.
    pub fn job_list(&self, id: &str) -> Result<JobList> {
        if self.block(id)?.record.layout.own_crane { self.job_list_of(id, None) } else { self.all_jobs(id) }
    }

    /// Those in hand, and then the others, each with the crane whose list has it.
    pub fn all_jobs(&self, id: &str) -> Result<JobList> {
        let lists = self.lists(id)?;
        let firsts = lists.block.in_hand().chain(lists.gantry_jobs()).map(|job| self.job_view(job, None));
        let jobs = firsts.chain((0..lists.ordered.jobs.len()).map(|place| self.listed(&lists, place))).collect();
        let record = &lists.block.record;
        let is_stopped = record.working_cranes() == 0 && !lists.block.jobs.is_empty();
        let why = is_stopped.then(|| format!("block {id} has no crane in service; put one there"));
        Ok(self.list_with(&lists, record.crane_bay, jobs, why))
    }

    /// A `gantry` job that has only been listed.
    pub fn listed_gantry_job(&self, block: &str, id: uuid::Uuid) -> Result<Job> {
        let outdated = || Code::Overtaken.because("the crane need not make way there any more; list the jobs again");
        self.lists(block)?.gantry_jobs().find(|job| job.id == id).cloned().ok_or_else(outdated)
    }
}
