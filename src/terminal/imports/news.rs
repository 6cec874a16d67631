//! What is heard of boxes before their trucks come: releases, appointments and holds.

use crate::forecast::Appointment;
use crate::terminal::limits::{HOLDS_PER_BOX, within};
use crate::terminal::{BillNews, Code, EventKind, NewEvent, Papers, Result, Terminal, Whereabouts, bill_key};
use crate::yard::{ContainerNumber, Time, quoted};

/// What a piece of news is about.
#[derive(Debug, Clone)]
pub enum Subject {
    Container(ContainerNumber),
    Bill(String),
}

/// One change to a box's papers. Two clerks who make one each lose neither.
#[derive(Debug, Clone)]
pub enum Amending {
    /// With none, it is withdrawn.
    Appointment(Option<Appointment>),
    Hold(String),
    /// With none, every hold is lifted.
    LiftHold(Option<String>),
}

impl Subject {
    fn covers(&self, number: &ContainerNumber, papers: &Papers) -> bool {
        match self {
            Subject::Container(own) => own == number,
            Subject::Bill(bill) => papers.bill.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(bill)),
        }
    }
}

impl Amending {
    fn applied(&self, was: &Papers) -> Result<Papers> {
        let mut papers = was.clone();
        match self {
            Amending::Appointment(appointment) => papers.appointment = *appointment,
            Amending::LiftHold(hold) => {
                papers.holds.retain(|own| hold.as_ref().is_some_and(|hold| !own.eq_ignore_ascii_case(hold)))
            }
            Amending::Hold(hold) if was.holds.iter().any(|own| own.eq_ignore_ascii_case(hold)) => {}
            Amending::Hold(hold) => {
                papers.holds.push(hold.clone());
                papers.holds.sort();
                within("hold", papers.holds.len(), 0, HOLDS_PER_BOX, "holds on one box")?;
            }
        }
        Ok(papers)
    }

    fn event(&self, now: &Papers) -> EventKind {
        match self {
            Amending::Appointment(_) => EventKind::AppointmentSet { bill: None, appointment: now.appointment },
            _ => EventKind::HoldsSet { holds: now.holds.clone() },
        }
    }
}

impl Terminal {
    /// Says whether that changed anything.
    pub(super) fn change_bill(&mut self, bill: &str, change: impl FnOnce(&mut BillNews)) -> bool {
        let bill = bill_key(bill);
        let was =
            self.imports.bills.get(&bill).cloned().unwrap_or(BillNews { bill: bill.clone(), ..BillNews::default() });
        let mut now = was.clone();
        change(&mut now);
        let is_changed = now != was;
        self.imports.bills.extend(is_changed.then_some((bill, now)));
        is_changed
    }

    /// With no time, the release is withdrawn.
    pub fn release(&mut self, bill: &str, released_at: Option<Time>) {
        if self.change_bill(bill, |news| news.released_at = released_at) {
            self.pending.done.events.push(EventKind::BillReleased { bill: bill.into(), released_at }.into());
        }
    }

    /// With none, the bill's appointment is withdrawn.
    pub fn appoint_bill(&mut self, bill: &str, appointment: Option<Appointment>) {
        if self.change_bill(bill, |news| news.appointment = appointment) {
            self.pending.done.events.push(EventKind::AppointmentSet { bill: Some(bill.into()), appointment }.into());
        }
    }

    /// Tells the feed of past visits that were posted, or withdrawn.
    pub fn note_visits(&mut self, added: u64, withdrawn: u64) {
        let events = &mut self.pending.done.events;
        events.extend((added > 0).then(|| EventKind::VisitsAdded { visits: added }.into()));
        events.extend((withdrawn > 0).then(|| EventKind::VisitsWithdrawn { visits: withdrawn }.into()));
    }

    /// Changes the papers of the subject's boxes in the yard, or still aboard. Gives their numbers.
    pub fn amend_papers(
        &mut self,
        subject: &Subject,
        amending: &Amending,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<ContainerNumber>> {
        let ashore = self.containers.values().filter(|one| one.whereabouts != Whereabouts::Ship);
        let ashore = Vec::from_iter(ashore.filter(|one| subject.covers(&one.number, one.papers())).cloned());
        let mut numbers = Vec::from_iter(ashore.iter().map(|record| record.number.clone()));
        for was in ashore {
            let papers = amending.applied(was.papers())?;
            if papers == *was.papers() {
                continue;
            }
            self.log_container(&was, amending.event(&papers));
            self.raise_version(&was.block);
            if papers.holds != was.papers().holds {
                self.outdate_plan(&was.block);
                was.call.iter().for_each(|call| self.touch_call(call));
            }
            let now = was.with_papers(papers);
            warnings.extend(now.turns_truck_away());
            self.containers.insert(now.number.clone(), now);
        }
        for listed in self.imports.listed.values_mut().filter(|listed| listed.discharge.is_none()) {
            if !subject.covers(&listed.number, &listed.entry.papers) {
                continue;
            }
            let papers = amending.applied(&listed.entry.papers)?;
            if papers != listed.entry.papers {
                let call = Some(listed.call.clone());
                let container = Some(listed.number.clone());
                self.pending.done.events.push(NewEvent { call, container, ..amending.event(&papers).into() });
                listed.entry.papers = papers;
            }
            numbers.push(listed.number.clone());
        }
        if !numbers.is_empty() {
            return Ok(numbers);
        }
        let (field, name) = match subject {
            Subject::Container(number) => ("container", format!("{number} is not")),
            Subject::Bill(bill) => ("bill", format!("no box of bill {} is", quoted(bill))),
        };
        let detail = format!("{name} in the yard or still to be discharged; check it, or send its ship's list first");
        Err(Code::UnknownReference.because(detail).at(field))
    }
}
