//! How far each customer's deliveries slide from their windows.

use super::history::Delivery;
use super::{Expected, Hours};

/// The least spread that is believed, in hours.
const LEAST_SPREAD: Hours = 0.25;
/// The service's typical spread counts as this many of a customer's own deliveries.
const SPREAD_PRIOR: f64 = 1.0;

/// A customer's shift from its window. Late is positive.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Lateness {
    pub mean: Hours,
    pub spread: Hours,
}

/// Every known customer's lateness, shrunk towards the service's.
#[derive(Debug, Clone, Default)]
pub(super) struct Punctuality {
    customers: Vec<Option<Lateness>>,
    service: Lateness,
}

/// Sums over a set of deliveries.
#[derive(Clone, Copy, Default)]
struct Shifts {
    count: f64,
    sum: f64,
    squares: f64,
    /// The variance that comes from trucks scattering inside a window, and is no shift at all.
    scatter: f64,
}

impl Shifts {
    fn add(&mut self, shift: Hours, scatter: f64) {
        self.count += 1.0;
        self.sum += shift;
        self.squares += shift * shift;
        self.scatter += scatter;
    }

    fn mean(self) -> Hours {
        self.sum / self.count.max(1.0)
    }

    fn variance(self) -> f64 {
        let observed = (self.squares - self.sum * self.mean()) / (self.count - 1.0).max(1.0);
        (observed - self.scatter / self.count.max(1.0)).max(LEAST_SPREAD.powi(2))
    }
}

impl Punctuality {
    pub fn learn(calls: &[Vec<Delivery>], customers: usize) -> Self {
        let (mut each, mut all) = (vec![Shifts::default(); customers], Shifts::default());
        for delivery in calls.iter().flatten() {
            let Some(window) = delivery.window else { continue };
            let trucks = delivery.times.len() as f64;
            let shift = delivery.times.iter().sum::<Hours>() / trucks - window.middle();
            let scatter = window.length().powi(2) / 12.0 / trucks;
            each[delivery.customer].add(shift, scatter);
            all.add(shift, scatter);
        }
        // A geometric mean, because a few erratic customers would swamp a plain one.
        let logs: Vec<f64> = each.iter().filter(|own| own.count > 1.0).map(|own| own.variance().ln()).collect();
        let typical =
            if logs.is_empty() { all.variance() } else { (logs.iter().sum::<f64>() / logs.len() as f64).exp() };
        let mut means = Shifts::default();
        each.iter().filter(|own| own.count > 0.0).for_each(|own| means.add(own.mean(), typical / own.count));

        let shrunk = |own: &Shifts| {
            let freedom = own.count - 1.0;
            let variance = (own.variance() * freedom + typical * SPREAD_PRIOR) / (freedom + SPREAD_PRIOR);
            let precision = own.count / variance + 1.0 / means.variance();
            let mean = (own.sum / variance + all.mean() / means.variance()) / precision;
            Lateness { mean, spread: (variance + 1.0 / precision).sqrt() }
        };
        Self {
            customers: each.iter().map(|own| (own.count > 0.0).then(|| shrunk(own))).collect(),
            service: Lateness { mean: all.mean(), spread: all.variance().sqrt() },
        }
    }

    /// A stranger is as late as the service's customers are on the whole.
    pub fn of(&self, customer: Option<usize>) -> Lateness {
        customer.and_then(|known| *self.customers.get(known)?).unwrap_or(self.service)
    }
}

/// How arrivals spread over their windows, as evenly spaced quantiles of the share of the window gone.
#[derive(Debug, Clone)]
pub(super) struct Profile([f64; Profile::STEPS + 1]);

impl Default for Profile {
    fn default() -> Self {
        Self(std::array::from_fn(|step| step as f64 / Self::STEPS as f64))
    }
}

impl Profile {
    const STEPS: usize = 16;
    /// The even spread counts as this many arrivals.
    const PRIOR: usize = 32;
    /// Pacing raises the share that has come to at most this power, so that no-shows cannot bend it without limit.
    const MOST_BEND: f64 = 4.0;

    pub fn learn(calls: &[Vec<Delivery>]) -> Self {
        let mut shares: Vec<f64> = (0..=Self::PRIOR).map(|step| step as f64 / Self::PRIOR as f64).collect();
        for delivery in calls.iter().flatten() {
            if let Some(window) = delivery.window.filter(|window| window.length() > 0.0) {
                let all = delivery.times.iter().map(|time| (time - window.from) / window.length());
                shares.extend(all.filter(|share| (0.0..=1.0).contains(share)));
            }
        }
        shares.sort_by(f64::total_cmp);
        Self(std::array::from_fn(|step| shares[step * (shares.len() - 1) / Self::STEPS]))
    }

    /// Bent so that it agrees with what has come of the bookings whose windows are open. A call that is behind its
    /// profile is taken to come later in the window, rather than all at once.
    pub fn paced(&self, bookings: &[&Expected], now: Hours) -> Self {
        let (mut boxes, mut expected, mut come) = (0.0, 0.0, 0.0);
        for booking in bookings.iter().filter(|booking| booking.window.from < now && now < booking.window.until) {
            let seen = f64::from(booking.seen.map_or(0, |seen| seen.boxes));
            let all = seen + f64::from(booking.due);
            boxes += all;
            expected += all * self.come_by((now - booking.window.from) / booking.window.length());
            come += seen;
        }
        if expected <= 0.0 || expected >= boxes {
            return self.clone();
        }
        let (due, prior) = (expected / boxes, Self::PRIOR as f64);
        let power =
            (((come + prior * due) / (boxes + prior)).ln() / due.ln()).clamp(1.0 / Self::MOST_BEND, Self::MOST_BEND);
        Self(std::array::from_fn(|step| self.time_at((step as f64 / Self::STEPS as f64).powf(1.0 / power))))
    }

    /// The share of the window that has gone when this share of the boxes has come.
    pub fn time_at(&self, come: f64) -> f64 {
        let point = come * Self::STEPS as f64;
        let step = (point as usize).min(Self::STEPS - 1);
        self.0[step] + (self.0[step + 1] - self.0[step]) * (point - step as f64)
    }

    /// The share of the boxes that has come when this share of the window has gone.
    pub fn come_by(&self, gone: f64) -> f64 {
        match self.0.partition_point(|&quantile| quantile <= gone) {
            0 => 0.0,
            next if next > Self::STEPS => 1.0,
            next => (next as f64 - (self.0[next] - gone) / (self.0[next] - self.0[next - 1])) / Self::STEPS as f64,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::forecast::Window;

    fn delivery(customer: usize, length: Hours, times: &[Hours]) -> Delivery {
        Delivery { customer, window: Some(Window { from: 0.0, until: length }), times: times.to_vec() }
    }

    #[test]
    fn a_steady_customer_keeps_its_mean_and_an_erratic_one_is_shrunk() {
        let calls: Vec<Vec<Delivery>> = [(5.0, 20.0), (5.2, -14.0), (4.8, 18.0), (5.0, -4.0)]
            .map(|(steady, erratic)| {
                vec![delivery(0, 0.0, &[steady]), delivery(1, 0.0, &[erratic]), delivery(2, 0.0, &[steady - 10.0])]
            })
            .into();
        let learnt = Punctuality::learn(&calls, 3);
        let (steady, erratic) = (learnt.of(Some(0)), learnt.of(Some(1)));

        assert!((steady.mean - 5.0).abs() < 0.1 && steady.spread < 1.0, "{steady:?}");
        assert!(erratic.mean < 4.0 && erratic.spread > 10.0, "{erratic:?}");
        assert!((learnt.of(None).mean - 5.0 / 3.0).abs() < 1e-9);
    }

    #[test]
    fn a_profile_learns_that_boxes_come_late_in_the_window() {
        let times: Vec<Hours> = (0..300).map(|truck| 80.0 + f64::from(truck) / 15.0).collect();
        let profile = Profile::learn(&[vec![delivery(0, 100.0, &times)]]);

        assert!(profile.time_at(0.5) > 0.85);
        assert!((profile.come_by(profile.time_at(0.3)) - 0.3).abs() < 1e-9);
    }
}
