//! COPARN: what each function does to a booking, and when it comes too late.

use std::collections::{HashMap, HashSet};

use super::batch::Batch;
use super::booking::{Booking, terms_of};
use super::directory::Choices;
use super::draft::Draft;
use super::marks::{Marks, Subject};
use super::receipt::{Done, Outcome, Verdict};
use super::steps::Address;
use crate::import::edifact::{BoxFacts, Dated, Function, Note, Order};
use crate::terminal::limits::{BOXES_PER_BOOKING, BOXES_PER_CALL, ENTRIES_PER_CALL};
use crate::terminal::{CallState, Terms};
use crate::yard::{counted, quoted};

/// What one message says about one booking.
struct Request<'a> {
    call: &'a CallState,
    reference: &'a str,
    function: Function,
    boxes: Vec<&'a BoxFacts>,
    issued_at: Option<Dated>,
}

/// A booking before and after a message, and the subjects that the message spoke about.
struct Revision<'a> {
    was: Booking,
    now: Booking,
    subjects: Vec<Subject<'a>>,
}

impl<'a> Request<'a> {
    fn is_overruled(&self, marks: &Marks, subject: Subject) -> bool {
        marks.has_newer(&self.call.record.id, subject, self.issued_at)
    }

    /// Whether it speaks for all of the booking, or only for the boxes that it lists.
    fn is_whole(&self, was: &Booking, marks: &Marks) -> bool {
        let numbers: HashSet<_> = self.boxes.iter().flat_map(|facts| &facts.number).collect();
        let all_named = !numbers.is_empty() && numbers.len() == self.boxes.len();
        let names_all = || was.numbers().filter(|number| numbers.contains(number)).count() == was.boxes();
        let box_by_box = || marks.has(&self.call.record.id, Subject::BoxByBox(self.reference));
        match self.function {
            Function::Original => !all_named,
            Function::Replace => !(all_named && numbers.len() == 1 && (box_by_box() || names_all())),
            Function::Cancel => !(all_named && (box_by_box() || names_all())),
            Function::Change => !all_named && !self.boxes.iter().all(|facts| was.has_length(facts.length)),
            Function::Add => false,
            Function::Delete => self.boxes.is_empty() || (was.0.is_empty() && !all_named),
        }
    }

    fn terms(&self, facts: &BoxFacts, like: Option<&Terms>, warnings: &mut Vec<String>) -> Result<Terms, Note> {
        terms_of(self.call, self.reference, facts, (like, self.function == Function::Change), warnings)
    }

    /// `None` if newer messages overrule all of it.
    fn revise(&self, draft: &Draft, marks: &Marks, warnings: &mut Vec<String>) -> Result<Option<Revision<'a>>, Note> {
        let was = draft.bookings.get(self.reference).cloned().unwrap_or_default();
        if self.is_overruled(marks, Subject::Whole(self.reference)) {
            return Ok(None);
        }
        let revision = match self.is_whole(&was, marks) {
            true => self.revise_whole(was, draft, marks, warnings)?,
            false => self.revise_part(was, marks, warnings)?,
        };
        Ok(revision.map(|revision| Revision { now: revision.now.tidied(), ..revision }))
    }

    fn revise_whole(
        &self,
        was: Booking,
        draft: &Draft,
        marks: &Marks,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Revision<'a>>, Note> {
        let whole = Subject::Whole(self.reference);
        let was_added_to = self.is_overruled(marks, Subject::Quantity(self.reference));
        // An addition that overtook its original stays on top of it.
        let is_late_original =
            was_added_to && self.function == Function::Original && !marks.has(&self.call.record.id, whole);
        if self.is_overruled(marks, Subject::Part(self.reference)) || (was_added_to && !is_late_original) {
            return Ok(None);
        }
        if self.function.removes() {
            let now = draft.arrived.get(self.reference).cloned().unwrap_or_default();
            warnings.extend((now.boxes() > 0).then(|| format!("boxes that have come stay booked: {}", now.boxes())));
            return Ok(Some(Revision { was, now, subjects: vec![whole] }));
        }
        let mut now = if is_late_original { was.clone() } else { Booking::default() };
        for facts in &self.boxes {
            now.add(self.terms(facts, was.most_like(facts), warnings)?);
        }
        if self.function == Function::Original && !is_late_original && !was.0.is_empty() && now != was {
            warnings
                .push(format!("booking {} was there already, and this original replaces it", quoted(self.reference)));
        }
        Ok(Some(Revision { was, now, subjects: vec![whole] }))
    }

    fn revise_part(
        &self,
        was: Booking,
        marks: &Marks,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Revision<'a>>, Note> {
        let (reference, mut now, mut subjects) = (self.reference, was.clone(), Vec::new());
        let subject_of = |facts: &'a BoxFacts| match &facts.number {
            Some(number) => Subject::Announced(reference, number),
            None => Subject::Part(reference),
        };
        let (late, boxes): (Vec<&BoxFacts>, Vec<&BoxFacts>) =
            self.boxes.iter().partition(|facts| self.is_overruled(marks, subject_of(facts)));
        let recounts = self.function == Function::Change && boxes.iter().any(|facts| facts.number.is_none());
        if boxes.is_empty() || (recounts && self.is_overruled(marks, Subject::Quantity(reference))) {
            return Ok(None);
        }
        warnings.extend(late.iter().map(|facts| facts.note("a newer message overrules this box").to_string()));
        subjects.extend(boxes.iter().filter(|facts| facts.number.is_some()).map(|facts| subject_of(facts)));
        subjects.push(match self.function {
            Function::Add | Function::Delete => Subject::Quantity(reference),
            _ => Subject::Part(reference),
        });
        if recounts {
            self.change_lengths(&was, &mut now, &boxes, warnings)?;
            return Ok(Some(Revision { was, now, subjects }));
        }
        for facts in boxes {
            let was_named = now.remove_named(facts.number.as_ref());
            if self.function.removes() {
                let may_be_unnamed = !was_named && self.function == Function::Delete;
                if !was_named && (!may_be_unnamed || now.remove_unnamed(facts, facts.count.value) > 0) {
                    warnings.push(facts.note("the booking does not hold all that is to be taken out").to_string());
                }
                continue;
            }
            // A number for a box that was booked without one is no further box.
            if !was_named && self.function != Function::Add {
                now.remove_unnamed(facts, 1);
                subjects.extend((!was.0.is_empty()).then_some(Subject::BoxByBox(reference)));
            }
            now.add(self.terms(facts, was.most_like(facts), warnings)?);
        }
        Ok(Some(Revision { was, now, subjects }))
    }

    /// A change restates the lengths that it names. A lone EQD with no quantity leaves the numbers of boxes alone.
    fn change_lengths(
        &self,
        was: &Booking,
        now: &mut Booking,
        boxes: &[&BoxFacts],
        warnings: &mut Vec<String>,
    ) -> Result<(), Note> {
        let old: Vec<_> = boxes.iter().map(|facts| now.remove_length(facts.length)).collect();
        let mut of_length = HashMap::<_, usize>::new();
        boxes.iter().for_each(|facts| *of_length.entry(facts.length).or_default() += 1);
        for (facts, old) in boxes.iter().zip(old) {
            if of_length[&facts.length] == 1 && !facts.has_quantity && facts.number.is_none() {
                for like in old {
                    let terms = self.terms(facts, Some(&like), warnings)?;
                    now.add(Terms { count: like.count, announced: like.announced.clone(), ..terms });
                }
            } else if facts.length.is_none() && old.iter().any(|terms| terms.cargo.length != old[0].cargo.length) {
                return Err(facts.note("the booking has several lengths; add the size-type that this is for"));
            } else {
                now.add(self.terms(facts, was.most_like(facts), warnings)?);
            }
        }
        Ok(())
    }
}

/// The boxes of one booking of one call.
type Group<'a> = (String, String, Vec<&'a BoxFacts>);

impl Batch {
    fn groups<'a>(&self, order: &'a Order, choices: &Choices) -> Result<Vec<Group<'a>>, Note> {
        if let (Some(booking), true) = (&order.booking, order.boxes.is_empty()) {
            let call = self.directory.find(Address::of_order(order), &order.function, choices)?;
            return Ok(vec![(call, booking.value.clone(), Vec::new())]);
        }
        let (mut groups, mut places) = (Vec::<Group>::new(), HashMap::new());
        for (facts, booking) in order.boxes.iter().filter_map(|facts| Some((facts, facts.booking.as_ref()?))) {
            let call = self.directory.find(Address::of_box(facts), &facts.count, choices)?;
            let place = *places.entry((call.clone(), booking.value.to_ascii_uppercase())).or_insert(groups.len());
            if place == groups.len() {
                groups.push((call, booking.value.clone(), Vec::new()));
            }
            groups[place].2.push(facts);
            if groups[place].2.len() > BOXES_PER_BOOKING {
                return Err(facts.note(format!("the booking has over {BOXES_PER_BOOKING} boxes; split it")));
            }
        }
        Ok(groups)
    }

    /// Refuses what saving would refuse, while only one message has to fail for it.
    fn check_limits(&self, order: &Order, revisions: &[(&str, &str, Revision)]) -> Result<(), Note> {
        let mut totals = HashMap::new();
        for (call, _, Revision { was, now, .. }) in revisions {
            let (entries, boxes) = totals.entry(call).or_insert((self.drafts[*call].entries, self.drafts[*call].boxes));
            let (had, has) = (was.boxes(), now.boxes());
            (*entries, *boxes) = (*entries + now.0.len() - was.0.len(), *boxes + has - had);
            let limit = match () {
                () if has > BOXES_PER_BOOKING.max(had) => {
                    format!("{BOXES_PER_BOOKING} boxes in a booking")
                }
                () if *entries > ENTRIES_PER_CALL => format!("{ENTRIES_PER_CALL} entries in a call"),
                () if *boxes > BOXES_PER_CALL => format!("{BOXES_PER_CALL} boxes in a call"),
                () => continue,
            };
            return Err(order.function.note(format!("it makes more than {limit}; check its quantities")));
        }
        Ok(())
    }

    pub fn book(&mut self, order: &Order, issued_at: Option<Dated>, choices: &mut Choices) -> Outcome {
        let (groups, function) = (self.groups(order, choices), order.function.value);
        let was_released =
            |(call, reference, _): &Group| self.marks.has(call, Subject::Released(&reference.to_ascii_uppercase()));
        if order.is_release
            && order.boxes.is_empty()
            && !groups.as_ref().is_ok_and(|groups| groups.iter().all(was_released))
        {
            return Ok(Done::new(Verdict::Skipped, "it cancels a release, and no release has booked full boxes here"));
        }
        let mut groups = groups?;
        let (mut done, mut revisions) = (Done::default(), Vec::new());
        for (id, reference, _) in &mut groups {
            let call = self.terminal.open_call(id)?;
            let own = self.drafts.entry(id.clone()).or_insert_with(|| Draft::of(call)).spelt(reference);
            done.warnings.extend(
                (own != *reference).then(|| format!("booking {} is taken to be {}", quoted(reference), quoted(&own))),
            );
            *reference = own;
        }
        for (id, reference, boxes) in &groups {
            let (call, draft) = (self.terminal.call(id)?, &self.drafts[id]);
            let request = Request { call, reference, function, boxes: boxes.clone(), issued_at };
            match request.revise(draft, &self.marks, &mut done.warnings)? {
                Some(revision) => revisions.push((&**id, &**reference, revision)),
                None => {
                    let late = format!("a newer message about booking {} has been applied", quoted(reference));
                    done.warnings.extend((groups.len() > 1).then(|| late.clone()));
                    done.add(Verdict::Skipped, late);
                }
            }
        }
        self.check_limits(order, &revisions)?;

        for (call, reference, Revision { was, now, subjects }) in revisions {
            subjects.into_iter().for_each(|subject| self.marks.set(call, subject, issued_at));
            if order.is_release {
                self.marks.set(call, Subject::Released(&reference.to_ascii_uppercase()), issued_at);
            }
            let booking = format!("booking {} of call {call}", quoted(reference));
            let (is_same, boxes) = (now == was, now.boxes());
            match (is_same, boxes) {
                (true, 0) => done.add(Verdict::Unchanged, format!("there is no {booking} to cancel")),
                (true, _) => done.add(Verdict::Unchanged, format!("{booking} already stands so")),
                (false, 0) => done.add(Verdict::Applied, format!("{booking} is cancelled")),
                (false, _) => {
                    done.add(Verdict::Applied, format!("{booking} now has {}", counted(boxes, "box", "boxes")))
                }
            }
            let is_rolled = was.0.is_empty() && matches!(function, Function::Replace | Function::Change);
            let other = self.directory.other_holder(reference, call).filter(|_| is_rolled);
            done.warnings.extend(
                other.map(|other| format!("call {other} has this booking too; cancel it there if it has moved")),
            );
            self.directory.note_booking(reference, call, !now.0.is_empty());
            choices.insert(reference.to_owned(), call.to_owned());
            let draft = self.drafts.entry(call.to_owned()).or_default();
            draft.changed |= !is_same;
            done.rebooked.extend((!is_same).then(|| call.to_owned()));
            draft.entries = draft.entries + now.0.len() - was.0.len();
            draft.boxes = draft.boxes + boxes - was.boxes();
            *draft.booking_mut(reference) = now;
        }
        Ok(done)
    }
}
