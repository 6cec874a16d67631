//! Who comes next, and how well that has been predicted.

use rand::SeedableRng;
use serde::Serialize;
use utoipa::ToSchema;

use crate::forecast::{Backtest, ConductRates, Model, Random, time_of};
use crate::service::Service;
use crate::service::transaction::Scope;
use crate::terminal::{Accuracy, CallStatus, Result};
use crate::yard::Time;

/// Boxes drawn, over all futures, to estimate who comes next. It bounds the work for a large call.
const SAMPLED_BOXES: u32 = 100_000;
/// Enough futures for a chance to the nearest few percent.
const MOST_FUTURES: u32 = 400;

/// The paper's Q′.
#[derive(Debug, Serialize, ToSchema)]
pub struct ForecastView {
    /// The bookings still to come, in the likeliest order.
    pub sequence: Vec<Upcoming>,
    /// The model that has best predicted this service's past calls.
    pub model: Model,
    /// The chance, by that model, that the first of the sequence comes next.
    pub confidence: Option<f64>,
    pub past_calls: usize,
    /// How each model did on those calls. Empty with fewer than two.
    pub backtests: Vec<Backtest>,
    pub accuracy: Accuracy,
    pub rates: ConductRates,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct Upcoming {
    pub customer: Option<String>,
    pub booking: String,
    /// Its boxes still to come.
    pub due: u32,
    /// The likeliest time of its next box.
    #[schema(value_type = Option<String>, format = DateTime)]
    pub likely_at: Option<Time>,
    pub chance_of_next: f64,
}

impl Service {
    pub async fn forecast(&self, id: &str) -> Result<ForecastView> {
        let terminal = self.view(&Scope::call(id)).await?;
        let call = terminal.call(id)?;
        let tally = call.record.tally;
        let (forecast, chances) = tokio::task::block_in_place(|| {
            let forecast = terminal.forecast(call);
            let futures = (SAMPLED_BOXES / tally.due.max(1)).clamp(1, MOST_FUTURES);
            let chances = forecast.chances_of_next(futures, &mut Random::seed_from_u64(0));
            (forecast, chances)
        });
        let (mut sequence, mut places) = (Vec::<Upcoming>::new(), std::collections::HashMap::new());
        for coming in forecast.sequence().into_iter().filter(|_| call.record.status == CallStatus::Open) {
            let booking = &call.bookings[coming.booking as usize];
            // Entries that share a reference are one booking.
            let place = *places.entry(&booking.terms.reference).or_insert_with(|| {
                let (customer, booking) = (booking.terms.customer.clone(), booking.terms.reference.clone());
                sequence.push(Upcoming {
                    customer,
                    booking,
                    due: 0,
                    likely_at: time_of(coming.at),
                    chance_of_next: 0.0,
                });
                sequence.len() - 1
            });
            sequence[place].due += booking.due();
            sequence[place].chance_of_next += chances[coming.booking as usize];
        }
        sequence.iter_mut().for_each(|next| next.chance_of_next = (next.chance_of_next * 1000.0).round() / 1000.0);
        Ok(ForecastView {
            confidence: sequence.first().map(|next| next.chance_of_next),
            sequence,
            model: forecast.model,
            past_calls: call.habits.past_calls(),
            backtests: call.habits.backtests.clone(),
            accuracy: tally.into(),
            rates: forecast.rates,
        })
    }
}
