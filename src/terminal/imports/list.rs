//! A call's discharge list.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use utoipa::ToSchema;

use crate::terminal::limits::{BOXES_PER_DISCHARGE_LIST, within};
use crate::terminal::{
    CallRecord, Category, Declared, EventKind, Failure, ListEntry, ListedBox, Papers, Particulars, Result, StillAboard,
    Terminal,
};
use crate::yard::{ContainerNumber, counted};

/// What a list says of one box.
#[derive(Debug, Clone)]
pub struct Listed {
    pub declared: Declared,
    pub particulars: Particulars,
    pub onward_call: Option<String>,
}

/// What a discharge list did, or would do.
#[derive(Debug, Clone, Default, Serialize, ToSchema)]
pub struct ListChange {
    pub added: u32,
    pub unchanged: u32,
    pub corrected: u32,
    /// Boxes still aboard that the list no longer has.
    pub removed: u32,
    pub warnings: Vec<String>,
}

impl Listed {
    /// Takes what it does not state from the entry that it changes.
    pub fn complete(&mut self, was: &ListEntry) -> Result<()> {
        let Self { declared, particulars, onward_call } = self;
        declared.stated = declared.stated.cargo(Some(was.cargo))?.into();
        declared.weight = declared.weight.or(was.weight_kg);
        declared.port = declared.port.take().or(was.port.clone());
        particulars.customer = particulars.customer.take().or(was.customer.clone());
        particulars.bill = particulars.bill.take().or(was.papers.bill.clone());
        *onward_call = onward_call.take().or(was.onward_call.clone());
        Ok(())
    }

    /// A list that is sent again keeps the appointments and the holds that have come since, unless it states holds.
    pub fn entry(&self, was: Option<&ListEntry>) -> Result<ListEntry> {
        let Declared { number, port, weight, stated, .. } = self.declared.clone();
        let cargo = stated.cargo(None)?;
        if self.onward_call.is_some() && port.is_none() {
            return Err(Failure::invalid("port", format!("{number} has an onward call but no port; give its port")));
        }
        let Papers { appointment, holds, .. } = was.map(|was| was.papers.clone()).unwrap_or_default();
        let category = match self.onward_call {
            Some(_) => Category::Transhipment,
            None if cargo.empty => Category::Storage,
            None => Category::Import,
        };
        let kept = Papers { category: Some(category), appointment, holds, ..Papers::default() };
        Ok(ListEntry {
            cargo,
            weight_kg: weight,
            customer: self.particulars.customer.clone(),
            onward_call: self.onward_call.clone(),
            port: port.filter(|_| self.onward_call.is_some()),
            papers: self.particulars.applied(&kept, cargo, self.onward_call.is_some()),
        })
    }
}

impl ListedBox {
    /// Counts it into the imports that are aboard, or with a `sign` of -1 out of them.
    pub(super) fn count(&self, aboard: &mut StillAboard, sign: i32) {
        let boxes = &mut aboard.boxes[usize::from(self.entry.cargo.length.is_long())];
        *boxes = boxes.saturating_add_signed(if self.entry.onward_call.is_none() { sign } else { 0 });
    }
}

impl Terminal {
    /// Needs the call's whole list in hand. Adds or corrects the `boxes`, and takes off those still aboard that it
    /// `removes`. `refuse` makes one failure of those of the bad boxes, each with its place among them.
    pub fn amend_discharge_list(
        &mut self,
        call: &CallRecord,
        boxes: &[Listed],
        removes: impl Fn(&ContainerNumber) -> bool,
        refuse: impl FnOnce(Vec<(usize, Failure)>) -> Failure,
    ) -> Result<ListChange> {
        let mut entries = BTreeMap::new();
        let mut faults = Vec::new();
        for (index, one) in boxes.iter().enumerate() {
            let key = (call.id.clone(), one.declared.number.clone());
            match one.entry(self.imports.listed.get(&key).map(|was| &was.entry)) {
                Ok(entry) => _ = entries.insert(key, entry),
                Err(failure) => faults.push((index, failure)),
            }
        }
        if !faults.is_empty() {
            return Err(refuse(faults));
        }
        let mut change = ListChange::default();
        let listed = &mut self.imports.listed;
        let is_removed = |key: &(String, ContainerNumber), was: &mut ListedBox| {
            was.call == call.id && was.discharge.is_none() && !entries.contains_key(key) && removes(&was.number)
        };
        change.removed = listed.extract_if(.., is_removed).count() as u32;
        let mut ashore = BTreeSet::new();
        let mut freed = BTreeSet::new();
        for (key, entry) in entries {
            match listed.get_mut(&key) {
                Some(was) if was.entry == entry => change.unchanged += 1,
                Some(was) if was.discharge.is_some() => _ = ashore.insert(key.1),
                Some(was) => {
                    let is_freed = was.entry.papers.holds.iter().any(|hold| !entry.papers.holds.contains(hold));
                    freed.extend(is_freed.then_some(key.1));
                    was.entry = entry;
                    change.corrected += 1;
                }
                None => {
                    listed.insert(key.clone(), ListedBox { call: key.0, number: key.1, entry, discharge: None });
                    change.added += 1;
                }
            }
        }
        change.warnings.extend(ashore.first().map(|first| {
            let boxes = counted(ashore.len(), "box that differs has", "boxes that differ have");
            format!("{boxes} been discharged already, such as {first}, so the list changes nothing there; correct each")
        }));
        change.warnings.extend(freed.first().map(|first| {
            format!("the list lifts a hold from {}, such as {first}; check that", counted(freed.len(), "box", "boxes"))
        }));
        let boxes = self.imports.list(&call.id).count();
        within("containers", boxes, 0, BOXES_PER_DISCHARGE_LIST, "boxes in the list")?;
        let ListChange { added, corrected, removed, .. } = change;
        if added + corrected + removed > 0 {
            self.log_call(&call.id, EventKind::DischargeListSet { boxes: boxes as u32, added, corrected, removed });
        }
        self.count_aboard(call);
        Ok(change)
    }

    /// From the call's whole list.
    pub fn count_aboard(&mut self, call: &CallRecord) {
        let mut aboard = StillAboard { blocks: call.blocks_for_discharge().to_vec(), boxes: [0; 2] };
        for listed in self.imports.list(&call.id).filter(|listed| listed.discharge.is_none()) {
            listed.count(&mut aboard, 1);
        }
        self.imports.aboard.insert(call.id.clone(), aboard);
    }
}
