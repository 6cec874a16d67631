//! Named cranes that are posted to the blocks anew for each shift. One finishes its job, and then takes time to get there.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{DurationRound, TimeDelta};
use serde::Serialize;

use super::player::Player;
use crate::terminal::{BlockState, Posting, Result, ShiftPattern, Terminal};
use crate::yard::Time;

/// As the outlook has them by default.
const SHIFT: TimeDelta = TimeDelta::hours(ShiftPattern::USUAL.hours as i64);
const FIRST_SHIFT: TimeDelta = TimeDelta::hours(ShiftPattern::USUAL.starts_at as i64);
const MOVING: TimeDelta = TimeDelta::minutes(ShiftPattern::USUAL.move_minutes as i64);

/// Work in a block with no crane waits so long before one is sent in the middle of a shift. Longer only weakens every rule.
const PATIENCE: TimeDelta = TimeDelta::minutes(5);

/// How the cranes are posted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Spreading {
    /// As the outlook proposes.
    Proposal,
    /// Over all the blocks, which take turns to go short.
    Even,
    /// To the blocks that have most jobs for trucks and ships as the shift begins.
    Busiest,
}

#[derive(Debug, Clone, Copy)]
pub struct FleetRules {
    pub cranes: u16,
    pub spreading: Spreading,
}

pub(super) struct Fleet {
    rules: FleetRules,
    /// When the next shift begins, and how many have.
    next_shift: Time,
    shifts: usize,
    /// When some work will have waited too long for a crane.
    next_look: Option<Time>,
    /// By crane: the block that it is bound for, and once it has left its own, when it gets there.
    moving: BTreeMap<String, (String, Option<Time>)>,
}

/// By block.
fn evenly(cranes: usize, blocks: usize, shift: usize) -> Vec<usize> {
    (shift..shift + blocks).map(|turn| (turn + 1) * cranes / blocks - turn * cranes / blocks).collect()
}

fn has_room(terminal: &Terminal, block: &str) -> bool {
    let block = &terminal.blocks[block];
    block.record.working_cranes() < block.record.room_for_cranes() && block.bay_to_enter(None).is_ok()
}

fn pressing_jobs(block: &BlockState) -> usize {
    block.jobs.iter().filter(|job| job.is_awaited()).count()
}

impl Fleet {
    pub fn new(rules: FleetRules, first_event: Time) -> Self {
        let next_shift = (first_event - FIRST_SHIFT).duration_trunc(SHIFT).map_or(first_event, |at| at + FIRST_SHIFT);
        Self { rules, next_shift, shifts: 0, next_look: None, moving: BTreeMap::new() }
    }

    /// When it next has something to do by itself.
    pub fn next_time(&self) -> Time {
        self.moving.values().filter_map(|(_, arrives)| *arrives).chain(self.next_look).fold(self.next_shift, Time::min)
    }

    fn wanted(&self, player: &Player) -> Vec<usize> {
        let terminal = &player.terminal;
        let cranes = usize::from(self.rules.cranes);
        let even = evenly(cranes, terminal.blocks.len(), self.shifts);
        match self.rules.spreading {
            Spreading::Proposal if self.shifts > 0 => {
                let on_the_way = self.moving.values().filter(|(_, arrives)| arrives.is_some()).count();
                let outlook = terminal.outlook(&player.recent(), terminal.now, ShiftPattern::USUAL, on_the_way);
                outlook.shifts[0].blocks.iter().map(|block| block.cranes.into()).collect()
            }
            Spreading::Busiest => {
                let blocks = Vec::from_iter(terminal.blocks.values());
                let mut wanted = vec![0; blocks.len()];
                for _ in 0..cranes {
                    // Each block with work gets a crane before any gets a second.
                    let claim = |&block: &usize| {
                        let jobs = pressing_jobs(blocks[block]);
                        (std::cmp::Reverse(wanted[block]), jobs, even[block])
                    };
                    let with_room = (0..blocks.len())
                        .filter(|&block| wanted[block] < blocks[block].record.room_for_cranes().into());
                    with_room.max_by_key(claim).into_iter().for_each(|block| wanted[block] += 1);
                }
                wanted
            }
            _ => even,
        }
    }

    /// A crane that no other block wants stays where it is.
    fn begin_shift(&mut self, player: &mut Player) {
        let wanted = self.wanted(player);
        let now = player.terminal.now;
        let mut spare =
            Vec::from_iter((0..self.rules.cranes).filter(|_| self.shifts == 0).map(|crane| format!("{crane:02}")));
        spare.extend(self.moving.iter().filter(|(_, (_, arrives))| arrives.is_some()).map(|(crane, _)| crane.clone()));
        self.moving.retain(|_, (_, arrives)| arrives.is_some());
        let mut short = Vec::new();
        for ((id, block), wanted) in player.terminal.blocks.iter().zip(wanted) {
            let named = &block.record.fleet.named;
            spare.extend(named.iter().skip(wanted).filter_map(|crane| crane.name.clone()));
            short.extend((named.len()..wanted).map(|_| id.clone()));
        }
        for (crane, block) in spare.into_iter().zip(short) {
            let arrives = self.moving.get(&crane).map_or((self.shifts == 0).then_some(now), |(_, arrives)| *arrives);
            self.moving.insert(crane, (block, arrives));
        }
        self.shifts += 1;
        self.next_shift += SHIFT;
    }

    /// As any controller would, sends cranes that are `idle` to blocks with no crane, where work has been waiting `since`.
    pub fn help_out(&mut self, terminal: &Terminal, waiting: Vec<(Time, String)>, mut idle: Vec<String>) {
        idle.retain(|crane| !self.moving.contains_key(crane));
        // One that leaves another behind goes first.
        idle.sort_by_key(|crane| {
            terminal.crane(crane).map(|(block, _)| terminal.blocks[block].record.working_cranes())
        });
        self.next_look = None;
        for (since, block) in BTreeSet::from_iter(waiting) {
            if self.moving.values().any(|(bound_for, _)| *bound_for == block) {
                continue;
            } else if terminal.now < since + PATIENCE {
                self.next_look = Some(since + PATIENCE);
                return;
            }
            self.moving.extend(idle.pop().map(|crane| (crane, (block, None))));
        }
    }

    /// Before any crane starts a job.
    pub fn move_on(&mut self, player: &mut Player) -> Result<()> {
        let now = player.terminal.now;
        if now >= self.next_shift {
            self.begin_shift(player);
        }
        for (name, (block, arrives)) in std::mem::take(&mut self.moving) {
            let terminal = &mut player.terminal;
            let is_busy =
                terminal.crane(&name).is_some_and(|(own, _)| terminal.blocks[own].in_hand_of(Some(&name)).is_some());
            let posting = |block| Posting { block, bay: None, in_service: true };
            let arrives = match arrives {
                None if is_busy => None,
                None => {
                    terminal.put_crane(&name, posting(None))?;
                    player.finish()?;
                    player.outcome.crane_moves += 1;
                    Some(now + MOVING)
                }
                // It waits outside while another crane's job takes up the whole block.
                Some(at) if at <= now && has_room(terminal, &block) => {
                    terminal.put_crane(&name, posting(Some(block)))?;
                    player.finish()?;
                    continue;
                }
                Some(at) => Some(if at <= now { now + TimeDelta::minutes(1) } else { at }),
            };
            self.moving.insert(name, (block, arrives));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn in_an_even_spread_the_blocks_take_turns_to_go_short() {
        assert_eq!([0, 1, 2].map(|shift| evenly(2, 3, shift)), [[0, 1, 1], [1, 1, 0], [1, 0, 1]]);
        assert_eq!(evenly(5, 2, 0), [2, 3]);
    }
}
