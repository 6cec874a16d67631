//! A crane's jobs: listing, starting, confirming and cancelling them.

use serde::{Deserialize, Serialize};
use tokio::task::block_in_place;
use utoipa::ToSchema;
use uuid::Uuid;

use super::input::{Stamp, Text};
use super::transaction::{Scope, Transaction};
use super::{Service, cranes, naming};
use crate::service::actor::Actor;
use crate::store::{self, Db};
use crate::terminal::{Code, Failure, Job, JobGroup, JobKind, JobList, JobStatus, JobView, Result, SetDown, Terminal};
use crate::yard::checked_name;

#[derive(Debug, Default, Deserialize, ToSchema)]
#[schema(example = json!({"to": {"bay": 3, "row": 2, "tier": 4}}))]
pub struct Confirmation {
    /// The named crane that did it. The default is the block's own, or else its only one or the one that started it.
    pub crane: Option<Text>,
    /// Where the box really went, or where a crane that made way stopped. The default is where the job list says.
    pub to: Option<SetDown>,
    /// When it was done. The default is now. A stated time also advances the block's clock.
    pub done_at: Option<Stamp>,
}

#[derive(Debug, Default, Deserialize, ToSchema)]
#[schema(example = json!({"to": {"bay": 3, "row": 2}}))]
pub struct Start {
    /// The named crane that takes it. The default is the block's own, or its only one.
    pub crane: Option<Text>,
    /// The slot that the crane was shown. If the job now has another stack, it is refused.
    pub to: Option<SetDown>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct JobOutcome {
    #[serde(flatten)]
    pub job: JobView,
    pub warnings: Vec<String>,
}

/// The job. For a `gantry` job that is only listed so far, the one that it makes way for.
async fn stored(db: &mut Db, id: Uuid) -> Result<Job> {
    if let Some(job) = store::jobs::get(db, id).await? {
        return Ok(job);
    }
    store::jobs::made_way_for(db, id)
        .await?
        .ok_or_else(|| Failure::not_found("job", &id.to_string(), "GET /blocks/{block}/jobs"))
}

/// Spelt as the yard does. A crane that has been removed since may still confirm what it did.
async fn crane_named(db: &mut Db, name: Option<Text>, terminal: &Terminal) -> Result<Option<String>> {
    let Some(name) = name.map(String::from) else { return Ok(None) };
    if terminal.crane(&name).is_some() {
        return Ok(Some(name));
    }
    Ok(Some(naming::among(&name, &Vec::from_iter(cranes::all(db).await?.into_iter().map(|crane| crane.id)))))
}

/// With its block spelt as the yard does.
async fn spelt(db: &mut Db, to: Option<SetDown>) -> Result<Option<SetDown>> {
    let Some(named) = to.as_ref().and_then(|to| to.block.as_ref()) else { return Ok(to) };
    let block =
        naming::block(db, checked_name(named).map_err(|invalid| Failure::invalid("to.block", invalid))?).await?;
    Ok(to.map(|to| SetDown { block: Some(block), ..to }))
}

fn ended(job: &Job) -> Failure {
    let how = if job.status == JobStatus::Done { "is done" } else { "was cancelled" };
    Code::Overtaken.because(format!("the job {how}; list the jobs again, or correct the record of {}", job.container))
}

impl Transaction<'_> {
    /// Locks what the job's end may change, and gives the job as it then is. A truck's job is the most common, and needs
    /// only its block, unless it `is_unusual` or goes `elsewhere`.
    async fn lock_job(&mut self, id: Uuid, is_unusual: bool, elsewhere: Option<&String>) -> Result<(Terminal, Job)> {
        let job = stored(&mut self.db, id).await?;
        let mut scope = Scope { calls: Vec::from_iter(job.group.call().cloned()), ..Scope::block(&job.block) };
        scope.blocks.extend(elsewhere.filter(|block| **block != job.block).into_iter().chain(&job.to_block).cloned());
        if is_unusual || job.is_withdrawn() || job.kind == JobKind::Deliver || scope.blocks.len() > 1 {
            let mut numbers = vec![&job.container];
            if let JobGroup::GateOut(leaving) = &job.group {
                numbers.push(leaving);
            }
            scope.add(Scope::around(&store::containers::numbered(&mut self.db, &numbers).await?));
        }
        let terminal = self.lock(&scope).await?;
        let open = terminal.open_jobs().find(|job| job.id == id).cloned();
        let job = match open {
            Some(job) => job,
            None => stored(&mut self.db, id).await?,
        };
        let job = if job.id == id { job } else { block_in_place(|| terminal.listed_gantry_job(&job.block, id))? };
        Ok((terminal, job))
    }
}

impl Service {
    /// The block, with those that its jobs take boxes to.
    async fn view_for_crane(&self, block: &str) -> Result<Terminal> {
        let terminal = self.view(&Scope::block(block)).await?;
        let others: Vec<String> = terminal.open_jobs().filter_map(|job| job.to_block.clone()).collect();
        if others.is_empty() {
            return Ok(terminal);
        }
        self.view(&Scope { blocks: [others, vec![block.into()]].concat(), ..Scope::default() }).await
    }

    pub async fn jobs(&self, block: &str) -> Result<JobList> {
        let terminal = self.view_for_crane(block).await?;
        block_in_place(|| terminal.job_list(block))
    }

    pub async fn jobs_of_crane(&self, name: &str) -> Result<JobList> {
        let block = store::cranes::block_of(&mut *self.store.reader().await?, name).await?;
        let Some(block) = block else {
            return self.crane(name).await.map(|_| JobList::out_of_the_yard(name));
        };
        let terminal = self.view_for_crane(&block).await?;
        block_in_place(|| terminal.job_list_of(&block, Some(&name.to_owned())))
    }

    pub async fn job(&self, id: Uuid) -> Result<JobView> {
        let job = stored(&mut *self.store.reader().await?, id).await?;
        let terminal = self.view_for_crane(&job.block).await?;
        let list = block_in_place(|| terminal.all_jobs(&job.block)).ok();
        let listed = list.and_then(|list| list.jobs.into_iter().find(|listed| listed.id == id));
        let unlisted = || (job.id == id).then(|| terminal.job_view(&job, None));
        listed.or_else(unlisted).ok_or_else(|| Failure::not_found("job", &id.to_string(), "GET /cranes/{crane}/jobs"))
    }

    pub async fn start_job(&self, actor: &Actor, id: Uuid, Start { crane, to }: Start) -> Result<JobOutcome> {
        let mut tx = self.begin(true).await?;
        let to = spelt(&mut tx.db, to).await?;
        let (mut terminal, job) = tx.lock_job(id, false, None).await?;
        if job.status != JobStatus::Open {
            return Err(ended(&job));
        }
        let crane = crane_named(&mut tx.db, crane, &terminal).await?;
        let started = block_in_place(|| terminal.start_job(&job, crane.as_deref(), to))?;
        let outcome = JobOutcome { job: terminal.job_view(&started, None), warnings: Vec::new() };
        tx.finish(&mut terminal, actor).await.map(|()| outcome)
    }

    pub async fn put_job_back(&self, actor: &Actor, id: Uuid, crane: Option<Text>) -> Result<JobOutcome> {
        let mut tx = self.begin(true).await?;
        let (mut terminal, job) = tx.lock_job(id, false, None).await?;
        let crane = crane_named(&mut tx.db, crane, &terminal).await?;
        let warnings = Vec::from_iter(terminal.why_not_to_put_back(&job, crane.as_deref())?);
        let job = match job.status {
            JobStatus::Open if !warnings.is_empty() => job,
            JobStatus::Open => terminal.put_job_back(&job)?,
            JobStatus::Cancelled => job,
            JobStatus::Done => return Err(ended(&job)),
        };
        let outcome = JobOutcome { job: terminal.job_view(&job, None), warnings };
        tx.finish(&mut terminal, actor).await.map(|()| outcome)
    }

    pub async fn confirm_job(
        &self,
        actor: &Actor,
        id: Uuid,
        Confirmation { crane, to, done_at }: Confirmation,
    ) -> Result<JobOutcome> {
        let mut tx = self.begin(true).await?;
        let to = spelt(&mut tx.db, to).await?;
        let (mut terminal, job) = tx.lock_job(id, false, to.as_ref().and_then(|to| to.block.as_ref())).await?;
        let crane = crane_named(&mut tx.db, crane, &terminal).await?;
        if job.made.is_some() && crane.is_some() && crane != job.crane {
            return Err(
                Code::Overtaken.because(format!("another crane has done the job; check where {} is", job.container))
            );
        } else if job.made.is_some() {
            let warning =
                format!("the job was confirmed before, with another slot; correct the position of {}", job.container);
            let warnings = Vec::from_iter(to.filter(|to| !to.is_as_made(&job)).map(|_| warning));
            return Ok(JobOutcome { job: terminal.job_view(&job, None), warnings });
        }
        let (done, warnings) =
            block_in_place(|| terminal.confirm(&job, crane.as_deref(), to, done_at.map(Stamp::time)))?;
        let outcome = JobOutcome { job: terminal.job_view(&done, None), warnings };
        tx.finish(&mut terminal, actor).await.map(|()| outcome)
    }

    pub async fn cancel_job(&self, actor: &Actor, id: Uuid) -> Result<JobOutcome> {
        let mut tx = self.begin(false).await?;
        let (mut terminal, job) = tx.lock_job(id, true, None).await?;
        let mut view = terminal.job_view(&Job { status: JobStatus::Cancelled, ..job.clone() }, None);
        let warnings = match job.status {
            JobStatus::Open => vec![terminal.cancel_job(&job)?],
            JobStatus::Cancelled => Vec::new(),
            JobStatus::Done => return Err(ended(&job)),
        };
        if let Some(in_hand) = terminal.open_jobs().find(|open| open.id == id) {
            view = terminal.job_view(in_hand, None);
        }
        tx.finish(&mut terminal, actor).await.map(|()| JobOutcome { job: view, warnings })
    }
}
