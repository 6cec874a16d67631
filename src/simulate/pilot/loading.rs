//! The twin loads a ship once the real one has been loaded, since only then is it known which boxes went.

use std::collections::HashSet;
use std::sync::Arc;

use super::moves::Hearing;
use crate::terminal::{CallState, ContainerRecord, Lifted, Loading, Result};
use crate::yard::{ContainerNumber, LiftKind, LoadingOrder, StowPlan, StowSlot};

/// Its own if it has one. Otherwise each slot takes any box like the one that it really got, in the real order.
fn stow_plan(call: &CallState, loaded: &[&ContainerRecord]) -> Option<StowPlan> {
    let record = &call.record;
    if let Some(plan) = &call.stow_plan {
        return Some(StowPlan { swap_like_boxes: true, ..Arc::unwrap_or_clone(plan.clone()) });
    }
    let slot = |(one, turn): (&&ContainerRecord, u32)| {
        let step = 1 + turn / u32::from(record.quay_cranes.max(1));
        StowSlot::like(step, &record.rotation, one.port.as_ref(), one.cargo.length, one.weight_kg).only_for(one.cargo)
    };
    let slots = loaded.iter().zip(0..).map(slot).collect();
    (record.loading_order == LoadingOrder::StowPlan).then(|| StowPlan { slots, ..StowPlan::default() })
}

impl Hearing<'_> {
    /// Plays the loads that it has heard of, which closes its call.
    pub fn load_out(&mut self, id: &str) -> Result<()> {
        let mut real = self.notes.loads.remove(id).unwrap_or_default();
        let played = self.load(id, &mut real);
        for one in &real {
            self.forget(&one.container)?;
        }
        played
    }

    fn load(&mut self, id: &str, real: &mut Vec<Lifted>) -> Result<()> {
        let terminal = &mut self.player.terminal;
        let mut seen = HashSet::new();
        real.sort_by_key(|one| one.at);
        real.retain(|one| {
            let own = terminal.containers.get(&one.container).filter(|own| own.stands());
            own.is_some_and(|own| own.call.as_deref() == Some(id)) && seen.insert(one.container.clone())
        });
        let loaded = Vec::from_iter(real.iter().map(|one| &terminal.containers[&one.container]));
        let plan = stow_plan(terminal.open_call(id)?, &loaded);
        let ashore = terminal.containers_of(id).filter(|own| own.stands()).map(|own| own.number.clone());
        let leave: Vec<ContainerNumber> = ashore.filter(|number| !seen.contains(number)).collect();
        let loading = Loading { stow_plan: plan.as_ref(), leave: &leave, sequence: None };
        let mut list = terminal.work_list(id, loading, self.player.budget)?;
        terminal.load_out(id, loading, &mut list)?;
        // Its first load gets the time of the real first, and so on, so that both fall on the same days.
        let mut times = real.iter().map(|one| one.at).peekable();
        let mut made = HashSet::new();
        for own in self.lifts_at(real.last().map(|last| last.at).unwrap_or_default())? {
            let at = if own.kind == LiftKind::Load { times.next() } else { times.peek().copied() };
            made.extend((own.kind == LiftKind::Load).then(|| own.container.clone()));
            self.heard.lifts.push(Lifted { at: at.unwrap_or(own.at), ..own });
        }
        self.heard.played.extend(real.iter().filter(|one| made.contains(&one.container)).map(|one| one.id));
        Ok(())
    }
}
