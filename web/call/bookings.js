// The table of a call's bookings, with what has come of each.

import { h } from '../core/dom.js';
import { cargoKind, count, moment, NONE, number, tonnes } from '../core/format.js';
import { naturally } from '../core/labels.js';
import { links } from '../core/route.js';
import { redraw } from '../core/screen.js';
import { badge, link, meter, nothing, table } from '../parts/layout.js';

/** @import {Child} from '../core/dom.js' */
/** @import {Booking, Forecast} from '../core/types.js' */

/** @typedef {import('../parts/layout.js').Column<Booking> & {by?: (booking: Booking) => unknown}} Column `by` sorts it. */

/** A call may have 20,000 entries, and that many rows would stall the page on every update. */
const MOST_ROWS = 1000;

/** @type {Column[]} */
const BOOKED = [
  { head: 'Booking', by: (booking) => booking.reference, cell: ({ reference: id, arrived, pin }) =>
    [arrived ? link(links.search(id), id) : id, pin && [' ', badge(`Pinned in ${pin.block}`)]] },
  { head: 'Customer', by: (booking) => booking.customer, cell: (booking) => booking.customer ?? NONE },
  { head: 'Port', by: (booking) => booking.port, cell: (booking) => booking.port },
  { head: 'Size', by: cargoKind, cell: cargoKind },
  { head: 'Weight', by: (booking) => booking.weight_kg, cell: (booking) => tonnes(booking.weight_kg), kind: 'number' },
  { head: 'Boxes', by: (booking) => booking.count, cell: (booking) => booking.count, kind: 'number' },
  { head: 'Booked for', by: (booking) => booking.expected_at, cell: (booking) => moment(booking.expected_at) },
];
/** @type {Column[]} */
const PROGRESS = [
  { head: 'First box came', by: (booking) => booking.first_arrived_at, cell: (booking) => moment(booking.first_arrived_at) },
  { head: 'Received', by: ({ arrived, count: booked }) => Math.round((100 * arrived) / booked),
    cell: ({ arrived, count: booked, no_shows }) => h('span.progress',
      meter(arrived, booked), `${arrived} of ${booked}`, no_shows > 0 && badge(count(no_shows, 'no-show'), 'warn')) },
];

const AS_BOOKED = { sought: '', isDueOnly: false, sortedBy: '', isFalling: false };
let shown = AS_BOOKED;

/** @param {Partial<typeof AS_BOOKED>} change @returns {void} */
function show(change) {
  shown = { ...shown, ...change };
  redraw();
}

/** @param {Booking[]} bookings @param {Column[]} [columns] @returns {Child} */
export function bookingsTable(bookings, columns = BOOKED) {
  return [
    table('Bookings', bookings.slice(0, MOST_ROWS), columns),
    bookings.length > MOST_ROWS && h('p.muted', `The first ${number(MOST_ROWS)} of ${number(bookings.length)}.`),
  ];
}

/** @param {Column} column @returns {Column} */
function sortable(column) {
  const isSorted = shown.sortedBy === column.head;
  const onsort = () => show({ sortedBy: column.head, isFalling: isSorted && !shown.isFalling });
  return { ...column, onsort, sorted: isSorted ? (shown.isFalling ? 'descending' : 'ascending') : undefined };
}

/** @param {Forecast | null} forecast @returns {Column} When each booking's next box is now expected. */
function expected(forecast) {
  const times = new Map(forecast?.sequence.toReversed().map((next) => [next.booking, next.likely_at]));
  const time = (/** @type {Booking} */ { reference, due }) => (due > 0 ? times.get(reference) : null);
  return { head: 'Next box expected', by: time, cell: (booking) => moment(time(booking)) };
}

/** @param {Booking[]} all @param {Forecast | null} forecast @param {((booking: Booking) => Child) | false} actions @returns {Child} */
export function bookingsList(all, forecast, actions) {
  const { sought, isDueOnly, sortedBy, isFalling } = shown;
  const columns = [...BOOKED, expected(forecast), ...PROGRESS];
  const bookings = all.filter((booking) => {
    const text = [booking.reference, booking.customer, booking.port, cargoKind(booking)].join(' ').toLowerCase();
    return (!isDueOnly || booking.due > 0) && sought.toLowerCase().split(' ').every((word) => text.includes(word));
  });
  const by = columns.find((column) => column.head === sortedBy)?.by;
  if (by) bookings.sort((a, b) => (isFalling ? -1 : 1) * naturally(String(by(a) ?? ''), String(by(b) ?? '')));
  return [
    h('div.actions.filters', { mounted: () => show(AS_BOOKED) },
      h('input', { type: 'search', 'aria-label': 'Filter the bookings', placeholder: 'Booking, customer, port or size',
        oninput: (/** @type {Event} */ event) => show({ sought: /** @type {HTMLInputElement} */ (event.target).value }) }),
      h('div.segments', h('button', {
        type: 'button', 'aria-pressed': isDueOnly, onclick: () => show({ isDueOnly: !isDueOnly }),
      }, 'Still to come'))),
    bookings.length === 0 ? nothing('No booking matches.')
      : bookingsTable(bookings, [...columns.map(sortable), ...(actions ? [{ head: 'Change', cell: actions }] : [])]),
  ];
}
