//! A crane's jobs: listing, confirming and cancelling them.

use serde::{Deserialize, Serialize};
use tokio::task::block_in_place;
use utoipa::ToSchema;
use uuid::Uuid;

use super::Service;
use super::transaction::{Scope, Transaction};
use crate::service::actor::Actor;
use crate::store::{self, Db};
use crate::terminal::{Code, Errand, Failure, Job, JobKind, JobList, JobStatus, JobView, Result, SetDown, Terminal};

#[derive(Debug, Default, Deserialize, ToSchema)]
#[schema(example = json!({"to": {"bay": 3, "row": 2, "tier": 4}}))]
pub struct Confirmation {
    /// Where the box really went. The default is where the job list says.
    pub to: Option<SetDown>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct JobOutcome {
    #[serde(flatten)]
    pub job: JobView,
    pub warnings: Vec<String>,
}

async fn stored(db: &mut Db, id: Uuid) -> Result<Job> {
    store::jobs::get(db, id).await?.ok_or_else(|| Failure::not_found("job", &id.to_string(), "/blocks/{block}/jobs"))
}

impl Transaction<'_> {
    /// Locks the job's block and the calls that its end may change, and gives the job as it then is.
    async fn lock_job(&mut self, id: Uuid, is_cancelled: bool) -> Result<(Terminal, Job)> {
        let job = stored(&mut self.db, id).await?;
        let mut scope = Scope { calls: Vec::from_iter(job.errand.call().cloned()), ..Scope::block(&job.block) };
        if let Errand::GateOut(number) | Errand::Receive(number) = &job.errand
            && (is_cancelled || job.kind == JobKind::Deliver)
        {
            scope.calls.extend(
                store::containers::numbered(&mut self.db, &[number]).await?.pop().and_then(|record| record.call),
            );
        }
        let terminal = self.lock(&scope).await?;
        let open = terminal.open_jobs().find(|job| job.id == id).cloned();
        let job = match open {
            Some(job) => job,
            None => stored(&mut self.db, id).await?,
        };
        Ok((terminal, job))
    }
}

impl Service {
    pub async fn jobs(&self, block: &str) -> Result<JobList> {
        let terminal = self.view(&Scope::block(block)).await?;
        block_in_place(|| terminal.job_list(block))
    }

    pub async fn job(&self, id: Uuid) -> Result<JobView> {
        let job = stored(&mut *self.store.reader().await?, id).await?;
        let terminal = self.view(&Scope::block(&job.block)).await?;
        let listed =
            terminal.job_list(&job.block).ok().and_then(|list| list.jobs.into_iter().find(|listed| listed.id == id));
        Ok(listed.unwrap_or_else(|| terminal.job_view(&job, None)))
    }

    pub async fn confirm_job(&self, actor: &Actor, id: Uuid, Confirmation { to }: Confirmation) -> Result<JobOutcome> {
        let mut tx = self.begin(true).await?;
        let (mut terminal, job) = tx.lock_job(id, false).await?;
        if let Some(made) = job.made {
            let differs = |told: &SetDown| {
                made.to.is_none_or(|to| (told.bay, told.row, told.tier.unwrap_or(to.tier)) != (to.bay, to.row, to.tier))
            };
            let warning =
                format!("the job was confirmed before, with another slot; correct the position of {}", job.container);
            return Ok(JobOutcome {
                job: terminal.job_view(&job, None),
                warnings: Vec::from_iter(to.filter(differs).map(|_| warning)),
            });
        }
        // A relocation may be replanned while the crane has the box in hand, and the record must follow the ground.
        if job.status == JobStatus::Cancelled && job.kind != JobKind::Relocate {
            let remedy =
                format!("list the jobs again, and if {} has moved all the same, correct its record", job.container);
            return Err(Code::Overtaken.because(format!("the job was cancelled; {remedy}")));
        }
        let (done, warnings) = block_in_place(|| terminal.confirm(&job, to))?;
        let outcome = JobOutcome { job: terminal.job_view(&done, None), warnings };
        tx.finish(&mut terminal, actor).await.map(|()| outcome)
    }

    pub async fn cancel_job(&self, actor: &Actor, id: Uuid) -> Result<JobOutcome> {
        let mut tx = self.begin(false).await?;
        let (mut terminal, job) = tx.lock_job(id, true).await?;
        let view = terminal.job_view(&Job { status: JobStatus::Cancelled, ..job.clone() }, None);
        let warnings = match job.status {
            JobStatus::Open => vec![terminal.cancel_job(&job)?],
            JobStatus::Cancelled => Vec::new(),
            JobStatus::Done => {
                return Err(Code::Overtaken
                    .because(format!("the job is done; correct the record of {} instead", job.container)));
            }
        };
        tx.finish(&mut terminal, actor).await.map(|()| JobOutcome { job: view, warnings })
    }
}
