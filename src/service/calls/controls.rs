//! What a controller does to one booking: cancel it, give it up as a no-show, or pin it.

use serde::Deserialize;
use utoipa::ToSchema;

use super::bookings::{BookingPage, views};
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::input::Text;
use crate::service::transaction::Scope;
use crate::terminal::{Result, Terminal};
use crate::yard::{Bay, BayRange};

/// Bays for a booking's remaining boxes. They go elsewhere only if no slot there is legal.
#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"from_bay": 3, "to_bay": 6}))]
pub struct PinRequest {
    /// Needed only where the call has several blocks.
    pub block: Option<Text>,
    pub from_bay: Bay,
    pub to_bay: Bay,
}

impl Service {
    /// Changes one reference, and gives its entries afterwards.
    async fn change_booking(
        &self,
        actor: &Actor,
        id: &str,
        reference: &str,
        apply: impl FnOnce(&mut Terminal, &str) -> Result<()>,
    ) -> Result<BookingPage> {
        let change = |terminal: &mut Terminal| {
            let reference = terminal.open_call(id)?.named_booking(reference)?;
            apply(terminal, &reference).map(|()| reference)
        };
        let (reference, terminal) = self.change(actor, &Scope::call(id), false, change).await?;
        let bookings = views(terminal.call(id)?, |other| other == reference);
        Ok(BookingPage { bookings, next: None, warnings: terminal.pin_warnings(id, &reference)? })
    }

    pub async fn cancel_booking(&self, actor: &Actor, id: &str, reference: &str) -> Result<BookingPage> {
        self.change_booking(actor, id, reference, |terminal, reference| terminal.cancel_booking(id, reference)).await
    }

    pub async fn no_show(&self, actor: &Actor, id: &str, reference: &str) -> Result<BookingPage> {
        self.change_booking(actor, id, reference, |terminal, reference| terminal.no_show(id, reference)).await
    }

    pub async fn take_no_show_back(&self, actor: &Actor, id: &str, reference: &str) -> Result<BookingPage> {
        self.change_booking(actor, id, reference, |terminal, reference| terminal.take_no_show_back(id, reference)).await
    }

    /// `None` lifts the pin.
    pub async fn pin(
        &self,
        actor: &Actor,
        id: &str,
        reference: &str,
        request: Option<PinRequest>,
    ) -> Result<BookingPage> {
        let set = |terminal: &mut Terminal, reference: &str| {
            let pin = |PinRequest { block, from_bay, to_bay }| {
                terminal.pin_for(id, block.map(String::from), BayRange { from_bay, to_bay })
            };
            terminal.pin(id, reference, request.map(pin).transpose()?)
        };
        self.change_booking(actor, id, reference, set).await
    }
}
