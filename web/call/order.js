// The order in which bookings were forecast to come, against the order in which they came.

import { h } from '../core/dom.js';
import { count, moment, NONE, percent } from '../core/format.js';
import { chart } from '../parts/chart.js';
import { nothing, panel, table } from '../parts/layout.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {Booking, Forecast} from '../core/types.js' */

const UPCOMING_SHOWN = 8;

/**
 * A reference may have several entries, and takes the earliest of their times.
 * @param {Booking[]} bookings @param {'forecast_at' | 'first_arrived_at'} time
 * @returns {Map<string, number>} The place of each reference that has such a time, from 1.
 */
function places(bookings, time) {
  const timed = bookings.filter((booking) => booking[time]);
  timed.sort((a, b) => Date.parse(a[time] ?? '') - Date.parse(b[time] ?? ''));
  return new Map([...new Set(timed.map((booking) => booking.reference))].map((id, index) => [id, index + 1]));
}

/** @param {Booking[]} bookings @returns {Tag} */
export function orderPanel(bookings) {
  const title = 'Forecast order against real order';
  const [forecast, real] = [places(bookings, 'forecast_at'), places(bookings, 'first_arrived_at')];
  const points = [...real].flatMap(([reference, came]) => {
    const expected = forecast.get(reference);
    return expected ? [{ reference, came, expected }] : [];
  });
  if (points.length === 0) return panel(title, null, nothing('The plot begins when a forecast booking comes.'));
  const most = Math.max(...points.flatMap(({ came, expected }) => [came, expected]));
  const meanOff = points.reduce((sum, { came, expected }) => sum + Math.abs(came - expected), 0) / points.length;
  const summary = `${count(points.length, 'booking')}, on average ${meanOff.toFixed(1)} places off`;
  return panel(title, null,
    chart(summary, { label: 'Forecast place, when booked', most }, { label: 'Real place', most }, (x, y) => [
      h('line.rival', { x1: x(0), y1: y(0), x2: x(most), y2: y(most) }),
      points.map(({ reference, came, expected }) => h('circle.dot', { cx: x(expected), cy: y(came), r: 3.5 },
        h('title', `${reference}: forecast in place ${expected}, came in place ${came}`))),
    ]),
    h('ul.legend.marks', h('li', h('span.swatch.dot'), summary), h('li', h('span.stroke.rival'), 'As forecast')));
}

/** @param {Forecast} forecast @returns {Tag} */
export function upcomingPanel({ sequence, model, past_calls }) {
  return panel('Expected next', h('span.muted', `${model} model, ${count(past_calls, 'past call')}`),
    sequence.length === 0 ? nothing('No booked box is still to come.') :
      table('Expected next', sequence.slice(0, UPCOMING_SHOWN), [
        { head: 'Booking', cell: (next) => next.booking },
        { head: 'Customer', cell: (next) => next.customer ?? NONE },
        { head: 'Likely at', cell: (next) => moment(next.likely_at) },
        { head: 'Due', cell: (next) => next.due, kind: 'number' },
        { head: 'Is next', cell: (next) => percent(next.chance_of_next, 1), kind: 'number' },
      ]));
}
