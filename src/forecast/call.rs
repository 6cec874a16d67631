//! The forecast for one call.

use std::sync::Arc;

use rand::RngExt;

use super::chain::Chain;
use super::lateness::{Lateness, Profile};
use super::timing::{STRAGGLING, Timing};
use super::{Conduct, ConductRates, Expected, Habits, Hours, Model, Random, burst};

/// Under the chain, the chance that a customer whom a later run has overtaken still comes.
const OVERDUE_SHOWS: f64 = 0.5;
/// Keeps the order of bookings that are due at one instant.
const TIE_BREAK: Hours = 1e-5;

/// One box of a future. Boxes of one booking with one time come together.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Coming {
    pub at: Hours,
    /// The booking's index among those that the forecast was given.
    pub booking: u32,
}

#[derive(Debug, Clone)]
enum Order {
    /// The chain, and the booking and time of each booked place.
    Chained(Chain, Vec<Coming>),
    /// A timing for each booking that has boxes to come.
    Timed(Vec<(u32, Timing)>),
}

#[derive(Debug, Clone)]
pub struct Forecast {
    pub model: Model,
    pub rates: ConductRates,
    /// Whether a booking's boxes come on one arrival.
    pub in_batches: bool,
    habits: Arc<Habits>,
    profile: Profile,
    order: Order,
    due: Vec<u32>,
    shows: Vec<f64>,
    now: Hours,
}

impl Forecast {
    /// `now` is the planning clock, and `conduct` is what this call's boxes have done so far.
    pub fn new(
        habits: &Arc<Habits>,
        model: Model,
        bookings: &[&Expected],
        now: Option<Hours>,
        conduct: Conduct,
    ) -> Self {
        let mut forecast = Self {
            model,
            rates: conduct.rates(habits.conduct),
            in_batches: come_in_batches(bookings),
            habits: habits.clone(),
            profile: match now {
                Some(now) if model == Model::Window && burst::length(bookings).is_none() => {
                    habits.profile.paced(bookings, now)
                }
                _ => habits.profile.clone(),
            },
            order: Order::Timed(Vec::new()),
            due: bookings.iter().map(|booking| booking.due).collect(),
            shows: vec![1.0; bookings.len()],
            now: now.unwrap_or(f64::MIN),
        };
        if model == Model::Chain {
            forecast.follow_chain(bookings);
            return forecast;
        }
        // Overdue boxes are evidence of no-shows, and the rate in turn says how many of them are.
        for _ in 0..2 {
            forecast.follow_windows(bookings);
            let missing =
                |(&due, shows): (&u32, &f64)| f64::from(due) * (1.0 - shows - forecast.rates.no_show_rate).max(0.0);
            let no_shows = conduct.no_shows + forecast.due.iter().zip(&forecast.shows).map(missing).sum::<f64>();
            forecast.rates = Conduct { no_shows, ..conduct }.rates(habits.conduct);
        }
        forecast
    }

    fn follow_chain(&mut self, bookings: &[&Expected]) {
        let place = |(index, booking): (usize, &&Expected)| Coming { at: booking.window.from, booking: index as u32 };
        let mut places: Vec<Coming> = bookings.iter().enumerate().map(place).collect();
        places.sort_by(|a, b| a.at.total_cmp(&b.at));
        let booking = |place: usize| bookings[places[place].booking as usize];
        let customers: Vec<_> =
            (0..places.len()).map(|place| self.habits.customer(booking(place).customer.as_deref())).collect();
        let mut chain = self.habits.chain(&customers);
        let mut come: Vec<(u64, usize)> =
            (0..places.len()).filter_map(|place| Some((booking(place).seen?.first_arrival_no, place))).collect();
        come.sort_unstable();
        come.into_iter().for_each(|(_, place)| chain.observe(place));
        let front = chain.front();
        for (place, coming) in places.iter().enumerate() {
            let is_overdue = place < front && booking(place).seen.is_none();
            self.shows[coming.booking as usize] =
                if is_overdue { OVERDUE_SHOWS } else { 1.0 - self.rates.no_show_rate };
        }
        self.order = Order::Chained(chain, places);
    }

    fn follow_windows(&mut self, bookings: &[&Expected]) {
        let mut timings = Vec::new();
        let burst = burst::length(bookings).filter(|_| !self.in_batches);
        for (index, booking) in bookings.iter().enumerate().filter(|(_, booking)| booking.due > 0) {
            let habit = match self.model {
                Model::Lateness => self.habits.lateness(booking.customer.as_deref()),
                _ => Lateness::default(),
            };
            let draws = if self.in_batches { 1 } else { booking.due };
            let narrowed = burst.and_then(|length| burst::narrowed(booking, length));
            let (booking, habit) = narrowed.as_ref().map_or((*booking, habit), |(short, slide)| (short, *slide));
            let timing = Timing::new(booking, draws, habit, &self.profile, self.now, self.rates.no_show_rate);
            self.shows[index] = timing.shows;
            timings.push((index as u32, timing));
        }
        self.order = Order::Timed(timings);
    }

    /// Whether it was made from these habits.
    pub fn is_of(&self, habits: &Arc<Habits>) -> bool {
        Arc::ptr_eq(&self.habits, habits) || self.habits.past_calls() + habits.past_calls() == 0
    }

    /// The same forecast for only `due` boxes of each booking: those that one block expects.
    pub fn limited_to(&self, due: Vec<u32>) -> Self {
        let mut limited = Self { due, ..self.clone() };
        if let Order::Timed(timings) = &mut limited.order {
            timings.retain(|&(booking, _)| limited.due[booking as usize] > 0);
        }
        limited
    }

    /// The chance that a remaining box of the booking comes at all.
    pub fn shows(&self, booking: u32) -> f64 {
        self.shows[booking as usize]
    }

    /// Every box still booked, at its likeliest time, in no order.
    pub fn typical(&self, boxes: &mut Vec<Coming>) {
        self.first_typical(u32::MAX, boxes);
    }

    /// The same for at most so many of each booking.
    fn first_typical(&self, most: u32, boxes: &mut Vec<Coming>) {
        match &self.order {
            Order::Chained(chain, places) => self.chained(&chain.likeliest(), places, most, boxes),
            Order::Timed(timings) => {
                for (booking, timing) in timings {
                    let due = self.due[*booking as usize];
                    boxes.extend((0..due.min(most)).map(|nth| {
                        let quantile = if self.in_batches { 0.5 } else { (f64::from(nth) + 0.5) / f64::from(due) };
                        Coming { at: timing.typical(quantile, &self.profile), booking: *booking }
                    }));
                }
            }
        }
    }

    /// Every box still booked, at a time drawn from the forecast, in no order.
    pub fn sample(&self, random: &mut Random, boxes: &mut Vec<Coming>) {
        match &self.order {
            Order::Chained(chain, places) => {
                let start = boxes.len();
                self.chained(&chain.sample(random), places, u32::MAX, boxes);
                for batch in boxes[start..].chunk_by_mut(|a, b| a.booking == b.booking) {
                    if self.shows(batch[0].booking) == OVERDUE_SHOWS {
                        let delay = STRAGGLING * random.random::<f64>();
                        batch.iter_mut().for_each(|coming| coming.at += delay);
                    }
                }
            }
            Order::Timed(timings) => {
                for (booking, timing) in timings {
                    let draw = timing.sampler(&self.profile, random);
                    let together = self.in_batches.then(|| draw(random));
                    let due = 0..self.due[*booking as usize];
                    boxes.extend(
                        due.map(|_| Coming { at: together.unwrap_or_else(|| draw(random)), booking: *booking }),
                    );
                }
            }
        }
    }

    /// Bookings that have begun finish first. The others take the open places' times, in `order`.
    fn chained(&self, order: &[usize], places: &[Coming], most: u32, boxes: &mut Vec<Coming>) {
        let mut is_open = vec![false; places.len()];
        order.iter().for_each(|&place| is_open[place] = true);
        let begun = (0..places.len()).filter(|&place| !is_open[place]).map(|place| (place, self.now));
        let times = (0..places.len()).filter(|&place| is_open[place]).map(|place| places[place].at.max(self.now));
        for (position, (place, at)) in begun.chain(order.iter().copied().zip(times)).enumerate() {
            let coming = Coming { at: at + TIE_BREAK * position as f64, booking: places[place].booking };
            boxes.extend(std::iter::repeat_n(coming, self.due[coming.booking as usize].min(most) as usize));
        }
    }

    /// The bookings still to come, by their next box's likeliest time: the paper's Q′.
    pub fn sequence(&self) -> Vec<Coming> {
        let mut boxes = Vec::new();
        self.first_typical(1, &mut boxes);
        boxes.sort_by(|a, b| a.at.total_cmp(&b.at));
        boxes
    }

    /// For each booking, the share of `samples` futures in which it comes next.
    pub fn chances_of_next(&self, samples: u32, random: &mut Random) -> Vec<f64> {
        let (mut chances, mut boxes) = (vec![0.0; self.due.len()], Vec::new());
        for _ in 0..samples {
            boxes.clear();
            self.sample(random, &mut boxes);
            if let Some(next) = boxes.iter().min_by(|a, b| a.at.total_cmp(&b.at)) {
                chances[next.booking as usize] += 1.0 / f64::from(samples);
            }
        }
        chances
    }
}

/// Judged by the bookings that have begun. Until they tell, an appointment at an instant suggests one arrival.
fn come_in_batches(bookings: &[&Expected]) -> bool {
    /// No truck carries more, so a booking this large that came at once was a batch.
    const TRUCKLOAD: u32 = 2;
    let instants = bookings.iter().filter(|booking| booking.window.length() == 0.0).count();
    let mut votes: i64 = if instants * 2 > bookings.len() { 1 } else { -1 };
    for (due, seen) in bookings.iter().filter_map(|booking| Some((booking.due, booking.seen?))) {
        if seen.boxes + due > TRUCKLOAD {
            votes += if seen.first_arrival_no == seen.last_arrival_no && seen.boxes > TRUCKLOAD { 1 } else { -1 };
        }
    }
    votes > 0
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::forecast::{PastArrival, PastCall, Window};
    use crate::yard::Time;

    fn booking(customer: &str, from: Hours, until: Hours, due: u32) -> Expected {
        Expected { customer: Some(customer.into()), window: Window { from, until }, due, seen: None }
    }

    fn past(arrivals: &[(&str, i64, i64)]) -> PastCall {
        let time = |hour: i64| Time::from_timestamp(hour * 3600, 0).unwrap();
        let arrival = |&(customer, due, came): &(&str, i64, i64)| PastArrival {
            customer: customer.into(),
            expected_at: Some(time(due)),
            expected_until: None,
            arrived_at: time(came),
        };
        PastCall { arrivals: arrivals.iter().map(arrival).collect(), ..PastCall::default() }
    }

    fn forecast(history: &[PastCall], bookings: &[Expected], now: Option<Hours>) -> Forecast {
        let habits = Arc::new(Habits::learn(history));
        Forecast::new(&habits, habits.model, &bookings.iter().collect::<Vec<_>>(), now, Conduct::default())
    }

    fn order(forecast: &Forecast) -> Vec<u32> {
        forecast.sequence().iter().map(|coming| coming.booking).collect()
    }

    #[test]
    fn with_no_history_bookings_come_in_their_windows() {
        let forecast = forecast(&[], &[booking("A", 10.0, 20.0, 200), booking("B", 0.0, 5.0, 1)], None);
        let mut boxes = Vec::new();
        forecast.sample(&mut Random::seed_from_u64(1), &mut boxes);

        assert_eq!((forecast.model, order(&forecast), boxes.len()), (Model::Window, vec![1, 0], 201));
        assert!(boxes.iter().filter(|coming| (10.0..=20.0).contains(&coming.at)).count() > 195);
    }

    #[test]
    fn orders_that_alternate_choose_the_chain() {
        let weeks = [past(&[("A", 0, 0), ("B", 1, 1), ("C", 2, 2)]), past(&[("A", 0, 2), ("B", 1, 1), ("C", 2, 0)])];
        let history: Vec<PastCall> = weeks.iter().cycle().take(13).cloned().collect();
        let bookings = [booking("A", 0.0, 0.0, 3), booking("B", 1.0, 1.0, 3), booking("C", 2.0, 2.0, 3)];
        let forecast = forecast(&history, &bookings, None);

        assert_eq!((forecast.model, order(&forecast), forecast.in_batches), (Model::Chain, vec![2, 1, 0], true));
    }

    #[test]
    fn a_customer_who_is_always_late_chooses_lateness() {
        let week = |due: i64| past(&[("LATE", due, due + 10), ("B", 5, 5), ("C", 15, 15), ("D", 25, 25)]);
        let history = [0, 20, 10, 1, 11, 21].map(week);
        let forecast = forecast(&history, &[booking("LATE", 0.0, 1.0, 1), booking("B", 5.0, 6.0, 1)], None);

        assert_eq!((forecast.model, order(&forecast)), (Model::Lateness, vec![1, 0]));
    }

    #[test]
    fn a_call_that_starts_slowly_is_expected_late_in_its_window() {
        let middle_box = |come: u64| {
            let mut booking = booking("A", 0.0, 100.0, 400);
            (0..come).for_each(|arrival_no| booking.record(40.0, arrival_no));
            let mut boxes = Vec::new();
            forecast(&[], &[booking], Some(40.0)).typical(&mut boxes);
            boxes[boxes.len() / 2].at
        };

        assert!((middle_box(160) - 70.0).abs() < 1.0 && middle_box(20) > 77.0, "{}", middle_box(20));
    }

    #[test]
    fn an_overdue_box_is_probably_a_no_show_and_raises_the_rate() {
        let bookings = [booking("A", 0.0, 5.0, 4), booking("B", 50.0, 60.0, 1)];
        let (before, after) = (forecast(&[], &bookings, None), forecast(&[], &bookings, Some(30.0)));

        assert!(before.shows(0) > 0.95 && after.shows(0) < 0.2 && after.shows(1) > 0.7);
        assert!(after.rates.no_show_rate > 3.0 * before.rates.no_show_rate);
    }
}
