//! Which of a block's cranes takes which lift next, and which makes way.
//!
//! Each crane is given an aim, such that the aims keep the cranes' order and their gap, and as many cranes as can have work.
//! Some crane can always set out for its aim. Doing so makes those aims cheaper still, so cranes never make way in circles.

use crate::yard::{Bay, BayRange, Gantry, Lift, Rates, Runway};

/// In lifts: what it is worth that a crane has work, and that one which is still busy will have. Both are above what the
/// order and a wait can count against a lift, so that no crane stands by for those.
const HAVING_WORK: f64 = 8.0;
const HAVING_MORE: f64 = 6.0;
/// What counts against a lift for each kind of waiter that comes before its own, up to so many.
const BEHIND_ANOTHER: f64 = 1.25;
const MOST_BEHIND: u32 = 3;
/// Among the lifts of one kind of waiter, the order decides only where the travel is much the same.
const LATER_IN_ORDER: f64 = 0.005;
/// The share of its travel that counts against making way, since that crane has nothing else to do.
const MAKING_WAY: f64 = 0.5;
/// The lifts that are weighed for each crane.
const SHORTLIST: usize = 8;

/// A lift that a crane may aim for. They are given best first, as one crane would take them.
#[derive(Debug, Clone, Copy)]
pub struct Task {
    pub lift: Lift,
    /// The kinds of waiter that come before its own: trucks, each ship, and restacking.
    pub behind: u32,
    /// It must wait for a job that another crane has in hand.
    pub follows_one_in_hand: bool,
    /// It has been passed over so often that it is worth stopping other cranes for.
    pub is_overdue: bool,
}

/// What a crane does next. Each holds a task's index.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Next {
    /// Now, or once its job in hand is done.
    Lift(usize),
    /// For that task of another crane's.
    MakeWay {
        to: Bay,
        task: usize,
    },
    /// For this crane.
    Wait {
        task: usize,
        crane: Option<usize>,
    },
    Nothing,
}

struct Sharing<'a> {
    runway: &'a Runway,
    rates: &'a Rates,
    tasks: &'a [Task],
}

/// By crane.
type Aims = Vec<Option<usize>>;

impl Sharing<'_> {
    fn bays(&self, task: usize) -> BayRange {
        self.tasks[task].lift.span()
    }

    fn way(&self, crane: usize, task: usize) -> BayRange {
        self.bays(task).and(self.runway.gantries[crane].bay)
    }

    /// Under 0, by what the aim is worth.
    fn cost_s(&self, crane: usize, task: usize) -> f64 {
        let gantry = self.runway.gantries[crane];
        let Task { lift, behind, follows_one_in_hand, is_overdue } = self.tasks[task];
        let is_busy = gantry.works_over.is_some();
        let waits = !is_busy && (follows_one_in_hand || self.runway.in_the_way(crane, self.way(crane, task)).is_some());
        let worth = if is_busy { HAVING_MORE } else { HAVING_WORK };
        let worth = worth * if is_overdue { 1.0 + self.runway.gantries.len() as f64 } else { 1.0 };
        let against = BEHIND_ANOTHER * f64::from(behind.min(MOST_BEHIND)) + (LATER_IN_ORDER * task as f64).min(1.0);
        // Where lifts cost nothing, or the block is very long, work must still be worth the way to it.
        let unit_s = self.rates.rehandle_s.max(self.rates.moving_s(1, self.runway.bays.into(), 0) / 2.0).max(1.0);
        self.rates.travel_s(gantry.bay, lift.bays()[0]) + unit_s * (against + f64::from(waits) - worth)
    }

    /// A crane that works alone keeps to the order.
    fn shortlist(&self, crane: usize) -> Vec<(usize, f64)> {
        let Some(reach) = self.runway.reach(crane) else { return Vec::new() };
        let mut own = Vec::new();
        for task in (0..self.tasks.len()).filter(|&task| reach.covers(self.bays(task))) {
            own.push((task, self.cost_s(crane, task)));
            if self.runway.working() == 1 {
                return own;
            }
        }
        own.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut seen = std::collections::HashSet::new();
        own.into_iter().filter(|&(task, _)| seen.insert(self.bays(task))).take(SHORTLIST).collect()
    }

    /// For each crane with no aim: the bay that it must go to, and the task that needs that. `None` if the aims clash.
    fn ways_to_make(&self, aims: &Aims) -> Option<Vec<Option<(Bay, usize)>>> {
        let gantries = &self.runway.gantries;
        let mut ways = vec![None; aims.len()];
        for direction in [1, -1] {
            // The nearest bay that the last aim leaves to the next crane, with its sign.
            let mut least: Option<(i32, usize)> = None;
            for crane in (0..aims.len()).map(|turn| if direction > 0 { turn } else { aims.len() - 1 - turn }) {
                let own = aims[crane]
                    .map_or(BayRange::between(gantries[crane].bay, gantries[crane].bay), |task| self.bays(task));
                let ends = [own.from_bay, own.to_bay].map(|bay| direction * i32::from(bay.0));
                let mut far = ends[0].max(ends[1]);
                let pushed = least.filter(|&(least, _)| ends[0].min(ends[1]) < least);
                if let Some((least, task)) = pushed {
                    let to = Bay(u16::try_from(direction * least).ok()?);
                    let can_go = aims[crane].is_none() && self.runway.reach(crane)?.contains(to);
                    if !can_go || ways[crane].replace((to, task)).is_some() {
                        return None;
                    }
                    far = least;
                }
                least =
                    aims[crane].or(pushed.map(|(_, task)| task)).map(|task| (far + i32::from(self.runway.gap), task));
            }
        }
        Some(ways)
    }

    /// Tries each way of giving the remaining cranes their aims.
    fn search(&self, shortlists: &[Vec<(usize, f64)>], aims: &mut Aims, cost_s: f64, best: &mut (f64, Aims)) {
        let Some((own, others)) = shortlists.split_first() else {
            let Some(ways) = self.ways_to_make(aims) else { return };
            let travel_s = |(way, gantry): (&Option<(Bay, usize)>, &Gantry)| {
                way.map_or(0.0, |(to, _)| self.rates.travel_s(gantry.bay, to))
            };
            let cost_s = cost_s + MAKING_WAY * ways.iter().zip(&self.runway.gantries).map(travel_s).sum::<f64>();
            if cost_s < best.0 {
                *best = (cost_s, aims.clone());
            }
            return;
        };
        let last = aims.iter().flatten().last().map(|&task| self.bays(task).to_bay);
        let beyond = own.iter().filter(|&&(task, _)| last < Some(self.bays(task).from_bay));
        for (aim, own_s) in beyond.map(|&(task, own_s)| (Some(task), own_s)).chain([(None, 0.0)]) {
            aims.push(aim);
            self.search(others, aims, cost_s + own_s, best);
            aims.pop();
        }
    }

    fn next(&self, crane: usize, aims: &Aims, way: Option<(Bay, usize)>) -> Next {
        let gantry = self.runway.gantries[crane];
        let Some(task) = aims[crane] else {
            let Some((to, task)) = way.filter(|_| gantry.works_over.is_none()) else { return Next::Nothing };
            let other = self.runway.in_the_way(crane, BayRange::between(gantry.bay, to));
            return if other.is_some() { Next::Wait { task, crane: other } } else { Next::MakeWay { to, task } };
        };
        if gantry.works_over.is_some() {
            return Next::Lift(task);
        }
        let other = self.runway.in_the_way(crane, self.way(crane, task));
        if other.is_some() {
            return Next::Wait { task, crane: other };
        }
        // A lift holds all its way until it is done, so for a crane that waits it is quicker that this one first only travels.
        let to = self.tasks[task].lift.bays()[0];
        let is_held_up =
            |&(other, aim): &(usize, usize)| self.runway.in_the_way(other, self.way(other, aim)) == Some(crane);
        let mut others = aims.iter().enumerate().filter_map(|(other, aim)| Some((other, (*aim)?)));
        match others.find(is_held_up).filter(|_| to != gantry.bay) {
            Some((_, task)) => Next::MakeWay { to, task },
            None if self.tasks[task].follows_one_in_hand => Next::Wait { task, crane: None },
            None => Next::Lift(task),
        }
    }
}

/// By crane.
pub fn share(runway: &Runway, rates: &Rates, tasks: &[Task]) -> Vec<Next> {
    let sharing = Sharing { runway, rates, tasks };
    let cranes = 0..runway.gantries.len();
    let mut best = (0.0, vec![None; cranes.len()]);
    sharing.search(
        &Vec::from_iter(cranes.clone().map(|crane| sharing.shortlist(crane))),
        &mut Vec::new(),
        0.0,
        &mut best,
    );
    let ways = sharing.ways_to_make(&best.1).unwrap_or_default();
    cranes.map(|crane| sharing.next(crane, &best.1, ways.get(crane).copied().flatten())).collect()
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::forecast::Random;
    use crate::yard::{Row, Slot, Tier};

    fn runway(bays: &[u16]) -> Runway {
        let gantry = |&bay: &u16| Gantry { bay: Bay(bay), works_over: None, in_service: true };
        Runway { bays: 24, gap: 4, gantries: bays.iter().map(gantry).collect() }
    }

    fn task(from: u16, to: u16) -> Task {
        let [from, to] = [from, to].map(|bay| Slot { bay: Bay(bay), row: Row(1), tier: Tier(1) });
        Task { lift: Lift::Relocate { id: 0, from, to }, behind: 0, follows_one_in_hand: false, is_overdue: false }
    }

    fn shared(cranes: &[u16], bays: &[u16]) -> Vec<Next> {
        share(&runway(cranes), &Rates::default(), &Vec::from_iter(bays.iter().map(|&bay| task(bay, bay))))
    }

    #[test]
    fn one_crane_keeps_to_the_order_and_two_each_take_a_lift_of_their_own() {
        assert_eq!(shared(&[1], &[24, 1]), [Next::Lift(0)]);
        assert_eq!(shared(&[1, 24], &[20, 21, 3]), [Next::Lift(2), Next::Lift(1)]);
    }

    #[test]
    fn a_crane_with_no_work_goes_just_far_enough_to_let_the_other_by() {
        let waits = Next::Wait { task: 0, crane: Some(0) };

        assert_eq!(shared(&[8, 12], &[11]), [Next::MakeWay { to: Bay(7), task: 0 }, waits]);
    }

    #[test]
    fn a_crane_leaves_the_lift_under_it_to_the_other_so_that_both_have_work() {
        let waits = Next::Wait { task: 0, crane: Some(0) };

        assert_eq!(shared(&[13, 20], &[13, 4]), [Next::MakeWay { to: Bay(4), task: 0 }, waits]);
    }

    #[test]
    fn an_overdue_lift_between_two_busy_bays_is_worth_stopping_a_crane_for() {
        let tasks = |is_overdue| [Task { is_overdue, ..task(10, 10) }, task(8, 8), task(12, 12)];
        let is_aimed_for = |is_overdue| {
            let next = share(&runway(&[8, 12]), &Rates::default(), &tasks(is_overdue));
            next.iter().any(|next| matches!(next, Next::Wait { task: 0, .. }))
        };

        assert_eq!([false, true].map(is_aimed_for), [false, true]);
    }

    #[test]
    fn from_anywhere_cranes_keep_the_gap_and_finish_all_that_they_can_reach() {
        let random = &mut Random::seed_from_u64(1);
        for _ in 0..500 {
            let mut runway =
                runway(&[random.random_range(1..6), random.random_range(9..14), random.random_range(17..25)]);
            runway.gantries[random.random_range(0..3)].in_service = random.random_bool(0.7);
            let mut any = || {
                let from = random.random_range(1..=21);
                Task { behind: random.random_range(0..4), ..task(from + random.random_range(0..4), from) }
            };
            let mut tasks = Vec::from_iter((0..6).map(|_| any()));
            for _ in 0..40 {
                let all = share(&runway, &Rates::default(), &tasks).into_iter().enumerate();
                let moving =
                    Vec::from_iter(all.filter(|(_, next)| matches!(next, Next::Lift(_) | Next::MakeWay { .. })));
                let Some(&(crane, next)) = moving.get(random.random_range(0..moving.len().max(1))) else { break };
                runway.gantries[crane].bay = match next {
                    Next::Lift(task) => tasks.remove(task).lift.bays()[1],
                    Next::MakeWay { to, .. } => to,
                    _ => unreachable!(),
                };
                assert!(runway.gantries.windows(2).all(|pair| pair[0].bay.0 + 4 <= pair[1].bay.0), "{runway:?}");
            }
            let reaches = Vec::from_iter((0..3).filter_map(|crane| runway.reach(crane)));
            assert!(
                tasks.iter().all(|task| !reaches.iter().any(|reach| reach.covers(task.lift.span()))),
                "{runway:?} {tasks:?}"
            );
        }
    }
}
