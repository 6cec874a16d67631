// A vessel call: its progress, its cost, its forecast and its bookings.

import { bookingsList } from '../call/bookings.js';
import { costPanel, savingFigure } from '../call/cost.js';
import { orderPanel, upcomingPanel } from '../call/order.js';
import { asRefusal } from '../core/api.js';
import { aboutReport } from '../core/changes.js';
import { h } from '../core/dom.js';
import { count, duration, moment, NONE, number, percent } from '../core/format.js';
import { readings } from '../core/live.js';
import { may } from '../core/roles.js';
import { links } from '../core/route.js';
import { addBooking, amendBooking, cancelBooking, expectAgain, pinBooking, reportNoShow } from '../forms/booking.js';
import { cancelCall, editCall } from '../forms/call.js';
import { badge, button, commas, figures, heading, link, nothing, panel, rowButton } from '../parts/layout.js';
import { dischargeView } from './discharge.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {View} from '../core/live.js' */
/** @import {Block, Booking, Call, Report} from '../core/types.js' */

/** @param {Call} call @returns {Report | null | false} False for a call that another system loaded, which has none. */
function reportOn(call) {
  try {
    return readings.readAside('GET /calls/{call}/report', aboutReport(call));
  } catch (error) {
    if (call.status === 'loaded' && asRefusal(error).problem.code === 'call_closed') return false;
    throw error;
  }
}

/** @param {Call} call @param {Report | null | false} report @returns {Tag} */
function callFigures(call, report) {
  const note = call.arrived + call.due > call.booked ? `and ${number(call.due)} to come` : `of ${number(call.booked)} booked`;
  const received = { label: 'Received', value: number(call.arrived), note };
  const elsewhere = h('a', { href: links.report() }, 'Another system loaded it: see the report');
  if (report === false) return figures([received, { label: 'Avoidable crane time', value: NONE, note: elsewhere }]);
  if (!report) return figures([received, { label: 'Avoidable crane time', value: NONE, note: 'being worked out' }]);
  const { cost, forecast, relocations } = report;
  return figures([
    received,
    relocations == null
      ? { label: 'Rehandles', value: number(cost.blocking), note: 'if it loaded now', tone: cost.blocking > 0 && 'warn' }
      : { label: 'Rehandles', value: number(relocations), note: 'at loading' },
    { label: 'Avoidable crane time', value: duration(cost.total_s), note: 'travel, rehandles and quay waiting' },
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
      entry.no_shows > 0 && rowButton('Expect again', reference, () => expectAgain(call, reference)),
      due > 0 && [
        rowButton('Pin', reference, () => pinBooking(call, entry, blocks)),
        rowButton('No-show', reference, () => reportNoShow(call, reference, due)),
        rowButton('Cancel', reference, () => cancelBooking(call, reference, due)),
      ]);
  };
}

/** @type {View} */
export async function callView(route, terminal) {
  const [, id] = route.parts;
  const { me, blocks } = terminal;
  const params = { call: id };
  const call = await readings.read('GET /calls/{call}', params);
  if (call.ports.length === 0) return dischargeView(route, terminal);
  const isOpen = call.status === 'open';
  const isCancelled = call.status === 'cancelled';
  const [{ bookings }, forecast] = await Promise.all([
    readings.read('GET /calls/{call}/bookings', params),
    isOpen ? readings.read('GET /calls/{call}/forecast', params) : null,
  ]);
  const report = isCancelled ? null : reportOn(call);
  const mayChange = isOpen && may(me, 'planner');
  return {
    title: `${call.vessel} ${call.voyage}`,
    draw: () => [
      heading(
        [`${call.vessel} ${call.voyage} `, !isOpen && (isCancelled ? badge('Cancelled') : badge('Loaded', 'good'))],
        [id, call.service && ` · service ${call.service}`, ` · departs ${moment(call.departs_at)} · `,
          call.ports.join(' → '), ' · ',
          commas(call.blocks.map((block) => link(links.block(block), `Block ${block}`))), call.blocks_chosen && ', chosen by the service'],
        mayChange && [button('Edit call', () => editCall(call)), button('Cancel call', () => cancelCall(call))],
        !isCancelled && [h('a.button', { href: links.discharge(id) }, 'Discharge'), h('a.button', { href: links.workList(id) }, 'Loading')]),
      !isCancelled && [
        callFigures(call, report),
        bookings.length + call.arrived > 0 &&
          h('div.plots', report && costPanel(report), orderPanel(bookings), forecast && upcomingPanel(forecast)),
      ],
      panel('Bookings',
        mayChange && h('div.actions',
          button('Add booking', () => addBooking(call)),
          h('a.button', { href: links.files(id), class: bookings.length === 0 && 'primary' }, 'Import bookings')),
        bookings.length
          ? bookingsList(bookings, forecast, mayChange && bookingActions(call, bookings, blocks))
          : nothing('No bookings yet. The plan is made from them.')),
    ],
  };
}
