// A vessel call: its progress, its cost, its forecast and its bookings.

import { bookingsList } from '../call/bookings.js';
import { costPanel, savingFigure } from '../call/cost.js';
import { orderPanel, upcomingPanel } from '../call/order.js';
import { get, url } from '../core/api.js';
import { h } from '../core/dom.js';
import { count, duration, moment, number, percent } from '../core/format.js';
import { may } from '../core/roles.js';
import { links } from '../core/route.js';
import { addBooking, amendBooking, cancelBooking, pinBooking, reportNoShow } from '../forms/booking.js';
import { cancelCall, editCall } from '../forms/call.js';
import { badge, button, commas, figures, heading, link, nothing, panel, rowButton } from '../parts/layout.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {View} from '../core/live.js' */
/** @import {Block, Booking, Call, Forecast, Report} from '../core/types.js' */

/** @param {Call} call @param {Report} report @returns {Tag} */
function callFigures(call, report) {
  const { cost, forecast, relocations } = report;
  return figures([
    { label: 'Received', value: number(call.arrived),
      note: call.arrived + call.due > call.booked ? `and ${number(call.due)} to come` : `of ${number(call.booked)} booked` },
    relocations == null
      ? { label: 'Rehandles', value: number(cost.blocking), note: 'if it loaded now', tone: cost.blocking > 0 && 'warn' }
      : { label: 'Rehandles', value: number(relocations), note: 'at loading' },
    { label: 'Avoidable crane time', value: duration(cost.total_s), note: 'travel and rehandles' },
    savingFigure(report),
    { label: 'Next truck forecast', value: percent(forecast.hits, forecast.arrivals),
      note: `right, of ${count(forecast.arrivals, 'truck')}` },
  ]);
}

/** @param {Call} call @param {Booking[]} bookings @param {Block[]} blocks @returns {(entry: Booking) => Tag} */
function bookingActions(call, bookings, blocks) {
  /** @type {Map<string, number>} */
  const dues = new Map();
  for (const { reference, due } of bookings) dues.set(reference, (dues.get(reference) ?? 0) + due);
  return (entry) => {
    const { reference } = entry;
    const due = dues.get(reference) ?? 0;
    return h('span.row-actions',
      rowButton('Amend', reference, () => amendBooking(call, entry)),
      due > 0 && [
        rowButton('Pin', reference, () => pinBooking(call, entry, blocks)),
        rowButton('No-show', reference, () => reportNoShow(call, reference, due)),
        rowButton('Cancel', reference, () => cancelBooking(call, reference, due)),
      ]);
  };
}

/** @type {View} */
export async function callView({ parts: [, id] }, { me, blocks, calls }) {
  const path = url`/calls/${id}`;
  /** @type {Call} */
  const call = calls.find((other) => other.id === id) ?? (await get(path));
  const [isOpen, isCancelled] = [call.status === 'open', call.status === 'cancelled'];
  /** @type {[{bookings: Booking[]}, Report | null, Forecast | null]} */
  const [{ bookings }, report, forecast] = await Promise.all([
    get(`${path}/bookings`),
    isCancelled ? null : get(`${path}/report`),
    isOpen ? get(`${path}/forecast`) : null,
  ]);
  const mayChange = isOpen && may(me, 'planner');
  return {
    title: `${call.vessel} ${call.voyage}`,
    draw: () => [
      heading(
        [`${call.vessel} ${call.voyage} `, !isOpen && (isCancelled ? badge('Cancelled') : badge('Loaded', 'good'))],
        [id, call.service && ` · service ${call.service}`, ` · departs ${moment(call.departs_at)} · `,
          call.ports.join(' → '), ' · ',
          commas(call.blocks.map((block) => link(links.block(block), `Block ${block}`)))],
        mayChange && [button('Edit call', () => editCall(call)), button('Cancel call', () => cancelCall(call))],
        !isCancelled && h('a.button', { href: links.workList(id) }, 'Loading')),
      report && [
        callFigures(call, report),
        bookings.length + report.arrivals > 0 &&
          h('div.plots', costPanel(report), orderPanel(bookings), forecast && upcomingPanel(forecast)),
      ],
      panel('Bookings',
        mayChange && h('div.actions',
          button('Add booking', () => addBooking(call)),
          h('a.button', { href: links.files(id), class: bookings.length === 0 && 'primary' }, 'Import bookings')),
        bookings.length
          ? bookingsList(bookings, mayChange && bookingActions(call, bookings, blocks))
          : nothing('No bookings yet. The plan is made from them.')),
    ],
  };
}
