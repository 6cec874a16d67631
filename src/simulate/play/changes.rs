//! Disturbances, applied to a case in play.

use super::terminal::Terminal;
use crate::forecast::Window;
use crate::simulate::{Container, Disturbance, Entry, Facts};
use crate::yard::{Bay, Invalid, StackId, Time, quoted};

/// Where a box stands.
#[derive(Clone, Copy)]
struct Whereabouts {
    block: usize,
    stack: StackId,
    id: u32,
}

impl Terminal<'_> {
    pub fn change(&mut self, what: &Disturbance) -> Result<(), Invalid> {
        match what {
            Disturbance::Amend { call, entry } => self.amend(self.open(call)?, entry),
            Disturbance::Delay { call, departs_at } => self.delay(self.open(call)?, *departs_at),
            Disturbance::Rotate { call, ports } => {
                let call = self.open(call)?;
                self.ledgers[call].rotation.ports.clone_from(ports);
            }
            Disturbance::Cancel { call, roll_to } => {
                self.cancel(self.open(call)?, roll_to.as_deref().map(|id| self.open(id)).transpose()?);
            }
            Disturbance::Roll { container, to } => {
                let (id, next) = (self.find(container)?.id as usize, &self.ledgers[self.open(to)?]);
                if !next.visits(&self.boxes[id].facts) {
                    let port = &self.boxes[id].facts.port;
                    return Err(Invalid(format!("call {} does not visit {port}; roll to one that does", quoted(to))));
                }
                self.boxes[id].call = next.index;
            }
            Disturbance::Reweigh { container, weight_kg } => {
                let id = self.find(container)?.id;
                self.boxes[id as usize].facts.weight = *weight_kg;
            }
            Disturbance::TakeOut { container } => {
                let id = self.find(container)?.id;
                self.take_out(&|unit| unit.id == id);
            }
            Disturbance::Misplace { container } => self.misplace(self.find(container)?),
            Disturbance::Close { block, bays } => self.close(*block, bays),
        }
        self.refresh();
        Ok(())
    }

    fn find(&self, number: &str) -> Result<Whereabouts, Invalid> {
        let in_block = |block: usize| {
            let mut standing = self.sites[block].yard.all_boxes();
            let (stack, unit) = standing.find(|(_, unit)| self.boxes[unit.id as usize].number == Some(number))?;
            Some(Whereabouts { block, stack, id: unit.id })
        };
        let absent = || Invalid(format!("box {} is not in the yard at that time; correct the time", quoted(number)));
        self.blocks().find_map(in_block).ok_or_else(absent)
    }

    fn amend(&mut self, call: usize, entry: &Entry) {
        let ledger = &mut self.ledgers[call];
        let like = Container::stating(Facts { port: entry.port.clone(), cargo: entry.cargo, weight: entry.weight_kg });
        let mut line = ledger.line_for(entry, self.sites.len());
        let index = ledger.best_line(&entry.reference, &like, |_| true).unwrap_or(ledger.lines.len());
        match ledger.lines.get_mut(index) {
            Some(old) => {
                line.expected.seen = old.expected.seen;
                line.expected.due = entry.count.saturating_sub(old.expected.seen.map_or(0, |seen| seen.boxes));
                *old = line;
            }
            None => ledger.lines.push(line),
        }
        self.share_out(call, index..index + 1);
    }

    fn delay(&mut self, call: usize, departs_at: Time) {
        let ledger = &mut self.ledgers[call];
        ledger.departs_at = departs_at;
        for line in &mut ledger.lines {
            line.expected.window = Window::booked(line.entry.expected_at, line.entry.expected_until, departs_at);
        }
    }

    /// A cancelled call teaches its service nothing, since its boxes had no reason to keep coming.
    fn cancel(&mut self, call: usize, roll_to: Option<usize>) {
        let (cancelled, next) = (self.ledgers[call].index, roll_to.map(|next| &self.ledgers[next]));
        for received in self.boxes.iter_mut().filter(|received| received.call == cancelled) {
            received.call = next.filter(|next| next.visits(&received.facts)).map_or(cancelled, |next| next.index);
        }
        self.rerank();
        let turn = self.ledgers.remove(call).turn;
        self.take_out(&|unit| unit.priority.turn == turn);
    }

    fn misplace(&mut self, Whereabouts { block, stack, id }: Whereabouts) {
        let yard = &mut self.sites[block].yard;
        let Some(&unit) = yard.boxes(stack).last().filter(|top| top.id == id) else { return };
        yard.take(stack);
        let others = yard.stacks().filter(|&other| other != stack && yard.accepts(unit.cargo, other));
        let nearest = others.min_by_key(|&other| (yard.bay(other).distance(yard.bay(stack)), other.abs_diff(stack)));
        yard.put(nearest.unwrap_or(stack), unit);
    }

    /// The service refuses to close ground where boxes stand, so only the empty stacks close.
    fn close(&mut self, block: usize, bays: &[Bay]) {
        let yard = &self.sites[block].yard;
        let is_under_long =
            |stack| yard.partner(stack).and_then(|other| yard.length(other)).is_some_and(|l| l.is_long());
        let is_bare = |&stack: &StackId| yard.boxes(stack).is_empty() && !is_under_long(stack);
        let closing = yard.stacks().filter(|&stack| bays.contains(&yard.bay(stack))).filter(is_bare);
        let mut shape = yard.block().clone();
        shape.closed_stacks.clone_from(&self.case.blocks[block].closed_stacks);
        shape.closed_stacks.extend(closing.map(|stack| yard.spot(stack)));
        self.rebuild(block, shape);
    }
}
