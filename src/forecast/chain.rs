//! The paper's Markov chain over the orders in which unpunctual customers come.
//!
//! A customer is known here by its place in the booked order, from 0.

use std::ops::Range;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::Random;

/// What each past call counts for its own state, where following the last state counts 1.
/// It settles the case that the paper leaves open: a last state that nothing has followed yet.
const SIGHTING: f64 = 0.12;
/// When sampling, the part of a state's first sighting that is put down to chance.
const CHANCE_SIGHTING: f64 = 0.8;
/// Even a chain that has never been wrong gives this share of its samples to other orders.
const LEAST_NOVELTY: f64 = 0.01;

#[derive(Debug, Clone)]
struct State {
    order: Vec<usize>,
    sightings: f64,
    /// How often it came straight after the last call's state.
    follows: f64,
}

/// Neighbours in the booked order who come in varying order, or one punctual customer.
#[derive(Debug, Clone)]
struct Run {
    members: Range<usize>,
    states: Vec<State>,
    /// The members who have come to this call, in order.
    seen: Vec<usize>,
}

#[derive(Debug, Clone)]
pub(super) struct Chain {
    runs: Vec<Run>,
}

impl Chain {
    /// `orders` are the past calls, oldest first. A customer who missed one is taken to have kept its place.
    pub fn new(customers: usize, orders: &[Vec<usize>]) -> Self {
        let orders: Vec<Vec<usize>> = orders.iter().map(|order| completed(order, customers)).collect();
        let (mut runs, mut start, mut reach) = (Vec::new(), 0, 0);
        for place in 0..customers {
            reach = orders.iter().map(|order| order[place]).fold(reach.max(place), usize::max);
            if reach == place {
                runs.push(Run::new(start..place + 1, &orders));
                start = place + 1;
            }
        }
        Self { runs }
    }

    pub fn observe(&mut self, customer: usize) {
        let run = self.runs.partition_point(|run| run.members.end <= customer);
        self.runs[run].seen.push(customer);
    }

    /// The customers still to come, in their likeliest order: the paper's Q, or Q′ after an arrival.
    pub fn likeliest(&self) -> Vec<usize> {
        let mut order = Vec::new();
        for run in &self.runs {
            match run.likeliest() {
                Some(state) => order.extend(&state.order[run.seen.len()..]),
                None => order.extend(run.unseen()),
            }
        }
        order
    }

    /// The customers still to come, in an order drawn from the chain.
    pub fn sample(&self, random: &mut Random) -> Vec<usize> {
        let mut order = Vec::new();
        for run in &self.runs {
            let start = order.len();
            match run.draw(random) {
                Some(state) => order.extend(&state.order[run.seen.len()..]),
                None => {
                    order.extend(run.unseen());
                    order[start..].shuffle(random);
                }
            }
        }
        order
    }

    /// The first place of the latest run that has begun. Anyone before it is overdue.
    pub fn front(&self) -> usize {
        self.runs.iter().rfind(|run| !run.seen.is_empty()).map_or(0, |run| run.members.start)
    }
}

/// `order` with the missing customers at their booked places.
fn completed(order: &[usize], customers: usize) -> Vec<usize> {
    let mut places = order.to_vec();
    places.sort_unstable();
    let mut complete: Vec<usize> = (0..customers).collect();
    for (place, &customer) in places.into_iter().zip(order) {
        complete[place] = customer;
    }
    complete
}

impl Run {
    fn new(members: Range<usize>, orders: &[Vec<usize>]) -> Self {
        let part = |call: usize| &orders[call][members.clone()];
        let mut states: Vec<State> = Vec::new();
        for call in 0..orders.len() {
            let known = states.iter().position(|state| state.order == part(call)).unwrap_or_else(|| {
                states.push(State { order: part(call).to_vec(), sightings: 0.0, follows: 0.0 });
                states.len() - 1
            });
            states[known].sightings += 1.0;
            states[known].follows += f64::from(call > 0 && part(call - 1) == part(orders.len() - 1));
        }
        Self { members, states, seen: Vec::new() }
    }

    fn unseen(&self) -> impl Iterator<Item = usize> {
        let mut has_come = vec![false; self.members.len()];
        self.seen.iter().for_each(|customer| has_come[customer - self.members.start] = true);
        self.members.clone().filter(move |customer| !has_come[customer - self.members.start])
    }

    fn matching(&self) -> impl Iterator<Item = &State> {
        self.states.iter().filter(|state| state.order.starts_with(&self.seen))
    }

    fn likeliest(&self) -> Option<&State> {
        let weight = |state: &State| state.follows + SIGHTING * state.sightings;
        self.matching().max_by(|a, b| weight(a).total_cmp(&weight(b)))
    }

    /// A state by its smoothed weight, or `None` for an order never seen.
    fn draw(&self, random: &mut Random) -> Option<&State> {
        if self.members.len() == 1 {
            return self.states.first();
        }
        let weight = |state: &State| {
            let repeated = if state.sightings > 1.0 { 1.0 } else { 1.0 - CHANCE_SIGHTING };
            state.follows * repeated + SIGHTING * (state.sightings - CHANCE_SIGHTING)
        };
        // Good and Turing's estimate: new orders are as common as those seen once.
        let calls: f64 = self.states.iter().map(|state| state.sightings).sum();
        let seen_once = self.states.iter().filter(|state| state.sightings == 1.0).count() as f64;
        let novelty = (seen_once + 0.5) / (calls + 1.0);
        let by_chance = (0..self.seen.len()).fold(novelty, |odds, step| odds / (self.members.len() - step) as f64);
        let scale = (1.0 - novelty) / self.states.iter().map(weight).sum::<f64>();
        let known: f64 = self.matching().map(weight).sum::<f64>() * scale;
        let mut point = random.random::<f64>() * (known + by_chance) / (1.0 - LEAST_NOVELTY);
        self.matching().find(|state| {
            point -= weight(state) * scale;
            point < 0.0
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    const FIRST: [usize; 3] = [2, 4, 3];
    const SECOND: [usize; 3] = [3, 2, 4];
    const THIRD: [usize; 3] = [4, 3, 2];

    /// The paper's seven customers, of whom 2, 3 and 4 are unpunctual. Customer 0 pads the numbering.
    fn papers_chain(states: &[[usize; 3]]) -> Chain {
        let orders: Vec<Vec<usize>> = states.iter().map(|state| [&[0, 1], &state[..], &[5, 6, 7]].concat()).collect();
        Chain::new(8, &orders)
    }

    #[test]
    fn the_papers_example_has_one_run_with_three_states() {
        let chain = papers_chain(&[FIRST, SECOND, THIRD]);
        let runs: Vec<_> = chain.runs.iter().filter(|run| run.members.len() > 1).collect();

        assert_eq!((runs.len(), runs[0].members.clone(), runs[0].states.len()), (1, 2..5, 3));
    }

    #[test]
    fn q_is_the_state_that_most_often_followed_the_last() {
        let chain = papers_chain(&[FIRST, SECOND, THIRD, THIRD, THIRD, FIRST, SECOND, FIRST]);

        assert_eq!(chain.likeliest(), [0, 1, 3, 2, 4, 5, 6, 7]);
    }

    #[test]
    fn q_prime_follows_the_real_prefix_and_then_the_booked_order() {
        let mut chain = papers_chain(&[FIRST, SECOND, THIRD, FIRST]);
        [0, 1, 4].into_iter().for_each(|customer| chain.observe(customer));
        assert_eq!(chain.likeliest(), [3, 2, 5, 6, 7]);

        let mut chain = papers_chain(&[FIRST, THIRD]);
        chain.observe(3);
        assert_eq!(chain.likeliest(), [0, 1, 2, 4, 5, 6, 7]);
    }

    #[test]
    fn a_last_state_that_nothing_followed_gives_the_commonest() {
        assert_eq!(papers_chain(&[FIRST, SECOND, SECOND, THIRD]).likeliest()[2..5], SECOND);
    }

    #[test]
    fn a_customer_who_missed_a_call_starts_no_run() {
        let chain = Chain::new(4, &[vec![0, 1, 3], vec![0, 2, 3]]);

        assert_eq!(chain.runs.len(), 4);
    }

    #[test]
    fn samples_favour_the_likeliest_and_include_orders_never_seen() {
        let chain = papers_chain(&[FIRST, SECOND, FIRST, SECOND, FIRST, THIRD, FIRST]);
        let mut random = Random::seed_from_u64(1);
        let samples: Vec<Vec<usize>> = (0..1000).map(|_| chain.sample(&mut random)).collect();
        let count = |state: [usize; 3]| samples.iter().filter(|order| order[2..5] == state).count();

        assert!(count(SECOND) > 500 && count([2, 3, 4]) > 10, "{} {}", count(SECOND), count([2, 3, 4]));
    }
}
