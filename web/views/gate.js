// The gate: a truck in, and its slot large enough to read from the cab.

import { h } from '../core/dom.js';
import { moment } from '../core/format.js';
import { readBlocks, readings } from '../core/live.js';
import { may } from '../core/roles.js';
import { amendQuery, links } from '../core/route.js';
import { redraw } from '../core/screen.js';
import { send } from '../core/writes.js';
import { arrivalForm, demoTruckButton } from '../forms/arrival.js';
import { openDialog } from '../forms/dialog.js';
import { arrivalsTable } from '../parts/arrivals.js';
import { button, heading, nothing, panel, warnings } from '../parts/layout.js';
import { notify } from '../parts/notice.js';
import { slotSlips, ticketBadge } from '../parts/ticket.js';

/** @import {Child} from '../core/dom.js' */
/** @import {View} from '../core/live.js' */
/** @import {Arrival} from '../core/types.js' */

const ARRIVALS_SHOWN = 10;

/** The form's last answer, which is shown without waiting for a poll. @type {Arrival | null} */
let answer = null;
let isPreview = false;

/** @param {Arrival | null} arrival @param {boolean} isOnlyPreview @returns {void} */
function answered(arrival, isOnlyPreview) {
  [answer, isPreview] = [arrival, isOnlyPreview];
  amendQuery({ arrival: isPreview ? null : arrival?.id });
  if (arrival) document.querySelector('.ticket')?.scrollIntoView({ block: 'nearest' });
}

/** A preview belongs with the form that asked for it, which leaving the view has emptied. @returns {void} */
function forget() {
  answer = null;
  redraw();
}

/** @param {Arrival} arrival @returns {void} */
function withdraw({ id, placements }) {
  openDialog({
    title: 'Withdraw this arrival?',
    text: `For one posted by mistake. The record loses ${placements.map((placed) => placed.container).join(', ')}, ` +
      'and the booking expects as many again.',
    verb: 'Withdraw arrival',
    isFinal: true,
    async action() {
      await send('DELETE /arrivals/{arrival}', { arrival: id });
      notify('The arrival is withdrawn');
    },
  });
}

/** @param {Arrival} arrival @param {boolean} isOnlyPreview @param {boolean} isClerk @returns {Child} */
function ticket(arrival, isOnlyPreview, isClerk) {
  const { block, placements, voided, truck, booking, call } = arrival;
  const isRecorded = !isOnlyPreview && !voided;
  const standing = { isPreview: isOnlyPreview, voided };
  return panel(truck ? `Truck ${truck}` : 'Slot', ticketBadge(standing),
    h('p.muted', [call, booking && `booking ${booking}`, moment(arrival.arrived_at)].filter(Boolean).join(' · ')),
    slotSlips(arrival, standing),
    warnings(arrival.warnings),
    isRecorded && h('div.actions',
      h('a.button', { href: links.block(block, { box: placements[0].container }) }, 'Show in the block'),
      isClerk && button('Withdraw', () => withdraw(arrival))));
}

/** @type {View} */
export async function gateView(route, terminal) {
  const id = route.query.get('arrival');
  const isClerk = may(terminal.me, 'gate');
  const [{ arrivals }, named, blocks] = await Promise.all([
    readings.read('GET /arrivals', { limit: ARRIVALS_SHOWN }),
    id ? readings.read('GET /arrivals/{arrival}', { arrival: id }) : null,
    // The demo's trucks are stamped by the blocks' clocks.
    terminal.me.demo ? readBlocks(readings) : terminal.blocks,
  ]);
  /** @param {string | null} wanted @returns {Child} */
  const shown = (wanted) => {
    if (!wanted && answer && isPreview) return ticket(answer, true, isClerk);
    // A clerk must never read out another lane's slot. Only a screen with no form follows the latest truck.
    const arrival = wanted ? [named, answer, ...arrivals].find((one) => one?.id === wanted) : !isClerk && arrivals[0];
    if (arrival) return ticket(arrival, false, isClerk);
    return panel('Slot', null, nothing('The next truck’s slot appears here.'));
  };
  return {
    title: 'Gate',
    draw: (query) => [
      heading('Gate', isClerk ? 'A box takes from its booking whatever is left blank.' : 'The latest truck’s slot.',
        h('a.button', { href: links.pickups() }, 'Pick-ups')),
      h('div.gate', { mounted: forget },
        isClerk && panel('Truck at the gate', terminal.me.demo && demoTruckButton(), arrivalForm({ ...terminal, blocks }, answered)),
        h('div.ticket', { 'aria-live': 'polite' }, shown(query.get('arrival')))),
      panel('Latest arrivals', null, arrivalsTable(arrivals)),
    ],
  };
}
