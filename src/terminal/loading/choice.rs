//! What a planner has chosen for a call's loading, which holds until it loads.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use crate::terminal::{Code, EventKind, Loading, Result, Terminal};
use crate::yard::{ContainerNumber, StowPlan, counted, quoted};

/// A load-out follows each part of it that its own request leaves out.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct LoadChoice {
    /// The boxes in order. It overrules the stow plan, and boxes that come later load last.
    pub sequence: Option<Vec<ContainerNumber>>,
    /// Boxes that stay behind.
    pub leave: Vec<ContainerNumber>,
}

/// One change to a `LoadChoice`. Two planners who make one each lose neither.
#[derive(Debug)]
pub enum Choosing {
    Sequence(Option<Vec<ContainerNumber>>),
    Leave(ContainerNumber),
    LoadAfterAll(ContainerNumber),
}

impl<'a> Loading<'a> {
    pub fn by(choice: &'a LoadChoice, stow_plan: Option<&'a StowPlan>) -> Self {
        Self { sequence: choice.sequence.as_deref(), stow_plan, leave: &choice.leave }
    }
}

impl Terminal {
    /// The choice for the call's boxes as they are now, and a warning if its order lacks some.
    pub fn current_choice(&self, id: &str, choice: &LoadChoice) -> (LoadChoice, Option<String>) {
        let here: HashSet<&ContainerNumber> = self.to_load(id).map(|record| &record.number).collect();
        let leave: Vec<ContainerNumber> = choice.leave.iter().filter(|number| here.contains(number)).cloned().collect();
        let Some(named) = &choice.sequence else { return (LoadChoice { sequence: None, leave }, None) };
        let loads = |number: &&ContainerNumber| here.contains(number) && !leave.contains(number);
        let is_named: HashSet<&ContainerNumber> = named.iter().collect();
        let late: Vec<_> =
            self.to_load(id).map(|record| &record.number).filter(loads).filter(|one| !is_named.contains(one)).collect();
        let warning = late.first().map(|first| {
            format!("the named order lacks {}, such as {first}, which load last", counted(late.len(), "box", "boxes"))
        });
        let sequence = Some(named.iter().filter(loads).chain(late).cloned().collect());
        (LoadChoice { sequence, leave }, warning)
    }

    /// The caller keeps the choice, since only a load-out reads it.
    pub fn choose_for_loading(&mut self, id: &str, choice: &mut LoadChoice, change: Choosing) -> Result<()> {
        self.check_idle(id)?;
        let before = choice.clone();
        match change {
            Choosing::Sequence(sequence) => {
                let leave = self.current_choice(id, choice).0.leave;
                let loading =
                    sequence.as_ref().map(|all| Vec::from_iter(all.iter().filter(|one| !leave.contains(one)).cloned()));
                self.loading_order(id, Loading { sequence: loading.as_deref(), stow_plan: None, leave: &leave })?;
                choice.sequence = sequence;
            }
            Choosing::Leave(number) if !self.to_load(id).any(|record| record.number == number) => {
                let detail = format!("{number} is not in the yard for call {}; check its number", quoted(id));
                return Err(Code::UnknownReference.because(detail));
            }
            Choosing::Leave(number) => choice.leave.extend((!before.leave.contains(&number)).then_some(number)),
            Choosing::LoadAfterAll(number) => choice.leave.retain(|other| *other != number),
        }
        if *choice != before {
            let sequence = choice.sequence.as_ref().map_or(0, Vec::len);
            self.log_call(id, EventKind::LoadChoiceSet { leave: choice.leave.len(), sequence });
            self.renew_tag(id);
        }
        Ok(())
    }

    /// For what is kept beside the call, such as its stow plan: the call's tag stands for that too.
    pub fn renew_tag(&mut self, id: &str) {
        self.calls.entry(id.into()).and_modify(|call| call.record.revision = Uuid::nil());
    }
}
