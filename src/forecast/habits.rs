//! What a service's history teaches, and which model it favours.

use std::collections::HashMap;

use serde::Serialize;
use utoipa::ToSchema;

use super::chain::Chain;
use super::history::{Delivery, deliveries};
use super::lateness::{Lateness, Profile, Punctuality};
use super::{Conduct, Hours, PastCall, REMEMBERED_CALLS};

/// The latest calls on which the models are tried. Fewer let one odd week decide.
const TRIED_CALLS: usize = 10;
/// The deliveries of each call that a trial looks at, since its work grows with their square.
const TRIED_DELIVERIES: usize = 200;
/// A richer model must cut the error to this share of a simpler one's.
const WORTHWHILE: f64 = 0.97;

/// A way to predict arrivals, simplest first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Model {
    /// Boxes come within their booked window.
    #[default]
    Window,
    /// Each customer is early or late by its own mean and spread.
    Lateness,
    /// The paper's Markov chain over the orders of unpunctual customers.
    Chain,
}

/// How a model did on the service's latest calls, each predicted from those before it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, ToSchema)]
pub struct Backtest {
    pub model: Model,
    /// How far down the forecast the next booking stood, on average. 0 is perfect.
    pub mean_places_off: f64,
}

#[derive(Debug, Clone, Default)]
pub struct Habits {
    pub model: Model,
    /// Empty with fewer than two past calls.
    pub backtests: Vec<Backtest>,
    customers: HashMap<String, usize>,
    /// Each past call's customers by first arrival.
    orders: Vec<Vec<usize>>,
    punctuality: Punctuality,
    pub(super) profile: Profile,
    pub(super) conduct: Conduct,
}

impl Habits {
    /// Learns from past calls, oldest first.
    pub fn learn(history: &[PastCall]) -> Self {
        let history = &history[history.len().saturating_sub(REMEMBERED_CALLS)..];
        let mut customers = HashMap::new();
        let calls: Vec<Vec<Delivery>> = history.iter().map(|call| deliveries(call, &mut customers)).collect();
        let orders: Vec<Vec<usize>> =
            calls.iter().map(|call| firsts(call.iter().map(|delivery| delivery.customer), customers.len())).collect();
        let backtests = backtests(&calls, &orders, customers.len());
        let better = |best: Backtest, next: Backtest| {
            if next.mean_places_off < WORTHWHILE * best.mean_places_off { next } else { best }
        };
        Self {
            model: backtests.iter().copied().reduce(better).map_or(Model::Window, |best| best.model),
            backtests,
            punctuality: Punctuality::learn(&calls, customers.len()),
            profile: Profile::learn(&calls),
            conduct: history.iter().fold(Conduct::default(), |sum, call| sum.plus(call.conduct, 1.0)),
            customers,
            orders,
        }
    }

    pub fn past_calls(&self) -> usize {
        self.orders.len()
    }

    pub(super) fn customer(&self, name: Option<&str>) -> Option<usize> {
        self.customers.get(name?).copied()
    }

    pub(super) fn lateness(&self, name: Option<&str>) -> Lateness {
        self.punctuality.of(self.customer(name))
    }

    /// The chain for bookings of these customers, in booked order.
    pub(super) fn chain(&self, booked: &[Option<usize>]) -> Chain {
        chain(booked, &self.orders, self.customers.len())
    }
}

fn firsts(all: impl Iterator<Item = usize>, customers: usize) -> Vec<usize> {
    let mut seen = vec![false; customers];
    all.filter(|&customer| !std::mem::replace(&mut seen[customer], true)).collect()
}

/// History moves each customer's first booking. Its later ones keep their places.
fn chain(booked: &[Option<usize>], orders: &[Vec<usize>], customers: usize) -> Chain {
    let mut places = vec![None; customers];
    for (place, customer) in booked.iter().enumerate().rev() {
        if let Some(customer) = *customer {
            places[customer] = Some(place);
        }
    }
    let by_place = |order: &Vec<usize>| order.iter().filter_map(|&customer| places[customer]).collect();
    Chain::new(booked.len(), &orders.iter().map(by_place).collect::<Vec<_>>())
}

fn backtests(calls: &[Vec<Delivery>], orders: &[Vec<usize>], customers: usize) -> Vec<Backtest> {
    let (mut errors, mut trials) = ([0; 3], 0);
    for tried in calls.len().saturating_sub(TRIED_CALLS).max(1)..calls.len() {
        let real = &calls[tried][..calls[tried].len().min(TRIED_DELIVERIES)];
        let punctuality = Punctuality::learn(&calls[..tried], customers);
        // Ties go by customer: the order of `real` is the answer, and must not leak.
        let sorted = |time: &dyn Fn(&Delivery) -> Hours| {
            let mut order: Vec<usize> = (0..real.len()).collect();
            order.sort_by(|&a, &b| {
                time(&real[a]).total_cmp(&time(&real[b])).then(real[a].customer.cmp(&real[b].customer))
            });
            order
        };
        let due = |delivery: &Delivery| delivery.window.map_or(0.0, |window| window.from);
        let booked = sorted(&due);
        let shifted = sorted(&|delivery| due(delivery) + punctuality.of(Some(delivery.customer)).mean);
        let booked_customers: Vec<_> = booked.iter().map(|&index| Some(real[index].customer)).collect();
        let mut chain = chain(&booked_customers, &orders[..tried], customers);
        for next in 0..real.len() {
            let ahead = |order: &[usize]| {
                order.iter().take_while(|&&other| other != next).filter(|&&other| other > next).count()
            };
            let chained: Vec<usize> = chain.likeliest().into_iter().map(|place| booked[place]).collect();
            for (error, order) in errors.iter_mut().zip([&booked, &shifted, &chained]) {
                *error += ahead(order);
            }
            chain.observe(booked.iter().take_while(|&&other| other != next).count());
        }
        trials += real.len();
    }
    let models = [Model::Window, Model::Lateness, Model::Chain].into_iter().zip(errors).filter(|_| trials > 0);
    models.map(|(model, error)| Backtest { model, mean_places_off: error as f64 / trials as f64 }).collect()
}
