//! Releases, appointments and holds.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::forecast::Appointment;
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::input::{Stamp, Text, blank_is_none};
use crate::service::transaction::{ImportScope, Scope};
use crate::store::{self, Db};
use crate::terminal::{Amending, ContainerRecord, Failure, ListedBox, Result, Subject, Terminal, bill_key};
use crate::yard::{ContainerNumber, Time, quoted};

/// Customs and the line have released a bill.
#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"bill": "MAEU2041177", "at": "2026-03-10T07:00:00Z"}))]
pub struct ReleaseRequest {
    pub bill: Text,
    /// The default is now.
    pub at: Option<Stamp>,
}

/// A truck's window for a box, or for those of a bill that have none of their own. It replaces an earlier one.
#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"bill": "MAEU2041177", "from": "2026-03-11T09:00:00Z", "until": "2026-03-11T10:00:00Z"}))]
pub struct AppointmentRequest {
    pub container: Option<ContainerNumber>,
    pub bill: Option<Text>,
    pub from: Stamp,
    /// The default is `from`.
    pub until: Option<Stamp>,
    /// When it was made. The default is now.
    pub at: Option<Stamp>,
}

/// A hold on a box, or on each box that a bill has now.
#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"container": "MSKU1234565", "hold": "customs"}))]
pub struct HoldRequest {
    pub container: Option<ContainerNumber>,
    pub bill: Option<Text>,
    /// Its name, by which it is lifted.
    pub hold: Text,
}

#[derive(Debug, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct About {
    /// The box. Give this or the bill.
    #[serde(default, deserialize_with = "blank_is_none")]
    #[param(value_type = Option<String>, example = "MSKU1234565")]
    pub container: Option<Text>,
    #[serde(default, deserialize_with = "blank_is_none")]
    #[param(value_type = Option<String>)]
    pub bill: Option<Text>,
}

/// The boxes that a piece of news bears on.
#[derive(Debug, Serialize, ToSchema)]
pub struct Noted {
    /// In the yard, or still to be discharged.
    pub containers: Vec<ContainerNumber>,
    pub warnings: Vec<String>,
}

/// A box wins over its bill.
fn subject(container: Option<ContainerNumber>, bill: Option<Text>) -> Result<Subject> {
    let subject = container.map(Subject::Container).or(bill.map(|bill| Subject::Bill(bill.into())));
    subject
        .ok_or_else(|| Failure::invalid("container", "nothing says what this is about; give the container or the bill"))
}

impl About {
    fn subject(self) -> Result<Subject> {
        let number = self.container.map(|text| text.parse()).transpose();
        subject(number.map_err(|invalid| Failure::invalid("container", invalid))?, self.bill)
    }
}

async fn aboard(db: &mut Db, subject: &Subject) -> Result<Vec<ListedBox>> {
    Ok(match subject {
        Subject::Container(number) => store::imports::aboard(db, Some(number), None).await?,
        Subject::Bill(bill) => store::imports::aboard(db, None, Some(&bill_key(bill))).await?,
    })
}

async fn ashore(db: &mut Db, subject: &Subject) -> Result<Vec<ContainerRecord>> {
    Ok(match subject {
        Subject::Container(number) => store::containers::numbered(db, &[number]).await?,
        Subject::Bill(bill) => store::containers::of_bill(db, bill).await?,
    })
}

impl Service {
    /// For news that is kept with the bill, and so may come before any of its boxes is known. It locks no block.
    async fn note_of_bill(&self, actor: &Actor, bill: &str, apply: impl FnOnce(&mut Terminal)) -> Result<Noted> {
        let bills = vec![bill_key(bill)];
        let mut tx = self.begin(false).await?;
        store::imports::lock(&mut tx.db, &bills, &[]).await?;
        let imports = Some(ImportScope { bills, ..ImportScope::default() });
        let mut terminal = tx.lock(&Scope { imports, ..Scope::default() }).await?;
        let subject = Subject::Bill(bill.into());
        let mut containers = Vec::from_iter(ashore(&mut tx.db, &subject).await?.into_iter().map(|one| one.number));
        containers.extend(aboard(&mut tx.db, &subject).await?.into_iter().map(|one| one.number));
        containers.sort();
        apply(&mut terminal);
        tx.finish(&mut terminal, actor).await?;
        let unknown = || format!("no box of bill {} is in the yard or in a discharge list yet; check it", quoted(bill));
        Ok(Noted { warnings: Vec::from_iter(containers.is_empty().then(unknown)), containers })
    }

    /// For news that is kept with each box.
    async fn note_of_boxes(&self, actor: &Actor, subject: &Subject, amending: &Amending) -> Result<Noted> {
        let mut tx = self.begin(false).await?;
        let mut lists = Vec::from_iter(aboard(&mut tx.db, subject).await?.into_iter().map(|one| one.call));
        lists.dedup();
        // From here on none of them can be discharged, so each is found either aboard or ashore.
        store::imports::lock(&mut tx.db, &[], &lists).await?;
        let mut listed = if lists.is_empty() { Vec::new() } else { aboard(&mut tx.db, subject).await? };
        listed.retain(|one| lists.contains(&one.call));
        let seen = ashore(&mut tx.db, subject).await?;
        let imports = Some(ImportScope { listed, ..ImportScope::default() });
        let mut terminal = tx.lock(&Scope { imports, ..Scope::around(&seen) }).await?;
        seen.iter().try_for_each(|seen| terminal.as_locked(seen).map(drop))?;
        let mut warnings = Vec::new();
        let containers = terminal.amend_papers(subject, amending, &mut warnings)?;
        tx.finish(&mut terminal, actor).await?;
        Ok(Noted { containers, warnings })
    }

    /// With no time, the release is withdrawn.
    pub async fn release(&self, actor: &Actor, bill: &str, at: Option<Time>) -> Result<Noted> {
        self.note_of_bill(actor, bill, |terminal| terminal.release(bill, at)).await
    }

    async fn set_appointment(
        &self,
        actor: &Actor,
        subject: Subject,
        appointment: Option<Appointment>,
    ) -> Result<Noted> {
        match &subject {
            Subject::Bill(bill) => {
                self.note_of_bill(actor, bill, |terminal| terminal.appoint_bill(bill, appointment)).await
            }
            Subject::Container(_) => self.note_of_boxes(actor, &subject, &Amending::Appointment(appointment)).await,
        }
    }

    pub async fn appoint(&self, actor: &Actor, request: AppointmentRequest) -> Result<Noted> {
        let from = request.from.time();
        let until = request.until.map_or(from, Stamp::time);
        if until < from {
            return Err(Failure::invalid("until", "the window ends before it begins; swap or correct its times"));
        }
        let appointment = Appointment { from, until, at: request.at.unwrap_or_else(Stamp::now).time() };
        self.set_appointment(actor, subject(request.container, request.bill)?, Some(appointment)).await
    }

    pub async fn withdraw_appointment(&self, actor: &Actor, about: About) -> Result<Noted> {
        self.set_appointment(actor, about.subject()?, None).await
    }

    pub async fn hold(&self, actor: &Actor, request: HoldRequest) -> Result<Noted> {
        self.note_of_boxes(actor, &subject(request.container, request.bill)?, &Amending::Hold(request.hold.into()))
            .await
    }

    /// With no name, every hold is lifted.
    pub async fn lift_hold(&self, actor: &Actor, about: About, hold: Option<Text>) -> Result<Noted> {
        self.note_of_boxes(actor, &about.subject()?, &Amending::LiftHold(hold.map(String::from))).await
    }
}
