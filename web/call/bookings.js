// The table of a call's bookings, with what has come of each.

import { h } from '../core/dom.js';
import { cargoKind, count, moment, NONE, number, tonnes } from '../core/format.js';
import { links } from '../core/route.js';
import { badge, link, meter, table } from '../parts/layout.js';

/** @import {Child} from '../core/dom.js' */
/** @import {Booking} from '../core/types.js' */

/** A call may have 20,000 entries, and that many rows would stall the page on every update. */
const MOST_ROWS = 1000;

/** @param {Booking[]} bookings @param {boolean} showsProgress @returns {Child} */
export function bookingsTable(bookings, showsProgress) {
  /** @type {import('../parts/layout.js').Column<Booking>[]} */
  const progress = [
    { head: 'Forecast', cell: (booking) => moment(booking.forecast_at) },
    { head: 'First box came', cell: (booking) => moment(booking.first_arrived_at) },
    { head: 'Received', cell: ({ arrived, count: booked, no_shows }) => h('span.progress',
      meter(arrived, booked), `${arrived} of ${booked}`, no_shows > 0 && badge(count(no_shows, 'no-show'), 'warn')) },
  ];
  return [
    table('Bookings', bookings.slice(0, MOST_ROWS), [
      { head: 'Booking', cell: ({ reference: id, arrived }) => (arrived ? link(links.search(id), id) : id) },
      { head: 'Customer', cell: (booking) => booking.customer ?? NONE },
      { head: 'Port', cell: (booking) => booking.port },
      { head: 'Size', cell: cargoKind },
      { head: 'Weight', cell: (booking) => tonnes(booking.weight_kg), kind: 'number' },
      { head: 'Boxes', cell: (booking) => booking.count, kind: 'number' },
      { head: 'Booked for', cell: (booking) => moment(booking.expected_at) },
      ...(showsProgress ? progress : []),
    ]),
    bookings.length > MOST_ROWS && h('p.muted', `The first ${number(MOST_ROWS)} of ${number(bookings.length)}.`),
  ];
}
