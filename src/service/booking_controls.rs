//! What a controller does to one booking: cancel it, give it up as a no-show, or pin it.

use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;

use super::bookings::BookingPage;
use super::input::{Text, blank_is_none};
use super::workspace::{CallState, Scope, Workspace};
use super::{Code, Failure, Result, Service};
use crate::store::bookings::{BookingRecord, Pin};
use crate::yard::{Bay, quoted};

/// Bays for a booking's remaining boxes. They go elsewhere only if no slot there is legal.
#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"from_bay": 3, "to_bay": 6}))]
pub struct PinRequest {
    /// Needed only where the call has several blocks.
    #[serde(default, deserialize_with = "blank_is_none")]
    pub block: Option<Text>,
    pub from_bay: Bay,
    pub to_bay: Bay,
}

impl PinRequest {
    fn pin(self, workspace: &Workspace, call: &str) -> Result<Pin> {
        let blocks = &workspace.open_call(call)?.record.blocks;
        let block = match (self.block.map(String::from), &blocks[..]) {
            (Some(block), _) if blocks.contains(&block) => block,
            (None, [only]) => only.clone(),
            (block, _) => {
                let detail = format!(
                    "{} is not a block of the call; name one of {}",
                    quoted(&block.unwrap_or_default()),
                    blocks.join(", ")
                );
                return Err(Code::UnknownReference.because(detail).at("block"));
            }
        };
        let bays = workspace.block(&block)?.record.layout.bays;
        if !(Bay(1) <= self.from_bay && self.from_bay <= self.to_bay && self.to_bay <= Bay(bays)) {
            return Err(Failure::invalid(
                "to_bay",
                format!("these are not bays of the block; give a rising range within 1 to {bays}"),
            ));
        }
        Ok(Pin { block, from_bay: self.from_bay, to_bay: self.to_bay })
    }
}

impl CallState {
    fn entries_mut(&mut self, reference: &str) -> Result<Vec<&mut BookingRecord>> {
        let entries: Vec<_> = self.bookings.iter_mut().filter(|booking| booking.terms.reference == reference).collect();
        if entries.is_empty() {
            return Err(Failure::not_found("booking", reference, "/calls/{call}/bookings"));
        }
        Ok(entries)
    }
}

impl Service {
    /// Changes one reference, and gives its entries afterwards.
    async fn change_booking(
        &self,
        actor: &str,
        id: &str,
        reference: &str,
        apply: impl FnOnce(&mut Workspace) -> Result<()>,
    ) -> Result<BookingPage> {
        let ((), workspace) = self.change(actor, &Scope::call(id), false, apply).await?;
        Ok(BookingPage { bookings: workspace.call(id)?.views(|other| other == reference), next: None })
    }

    /// Cancels the boxes still to come. Those that have come stay booked.
    pub async fn cancel_booking(&self, actor: &str, id: &str, reference: &str) -> Result<BookingPage> {
        let cancel = |workspace: &mut Workspace| {
            let call = workspace.call_mut(id)?;
            for booking in call.entries_mut(reference)? {
                booking.terms.count = booking.terms.count.min(booking.arrived());
                booking.terms.announced.clear();
            }
            call.bookings.retain(|booking| booking.terms.count > 0);
            workspace.log_call("booking.cancelled", id, json!({"booking": reference}));
            Ok(())
        };
        self.change_booking(actor, id, reference, cancel).await
    }

    /// Frees the slots of the boxes still to come. Unlike a cancellation, it teaches the forecast.
    pub async fn no_show(&self, actor: &str, id: &str, reference: &str) -> Result<BookingPage> {
        let give_up = |workspace: &mut Workspace| {
            let mut boxes = 0;
            for booking in workspace.call_mut(id)?.entries_mut(reference)? {
                boxes += booking.due();
                booking.no_shows += booking.due();
            }
            workspace.log_call("booking.no_show", id, json!({"booking": reference, "boxes": boxes}));
            Ok(())
        };
        self.change_booking(actor, id, reference, give_up).await
    }

    /// `None` lifts the pin.
    pub async fn pin(
        &self,
        actor: &str,
        id: &str,
        reference: &str,
        request: Option<PinRequest>,
    ) -> Result<BookingPage> {
        let set = |workspace: &mut Workspace| {
            let pin = request.map(|request| request.pin(workspace, id)).transpose()?;
            workspace.call_mut(id)?.entries_mut(reference)?.into_iter().for_each(|booking| booking.pin = pin.clone());
            workspace.log_call("booking.pinned", id, json!({"booking": reference, "pin": pin}));
            Ok(())
        };
        self.change_booking(actor, id, reference, set).await
    }
}
