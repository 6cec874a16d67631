// Each block's crane work in each coming shift, and the cranes that are proposed for it.

import { h } from '../core/dom.js';
import { NONE } from '../core/format.js';
import { nothing, panel, table } from '../parts/layout.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {Outlook} from '../core/types.js' */
/** @import {Column} from '../parts/layout.js' */

/** @typedef {Outlook['shifts'][number]} Shift */

const HOUR_MS = 3_600_000;

/** @param {string} timeZone @returns {Column<Shift>} */
function shiftColumn(timeZone) {
  const start = new Intl.DateTimeFormat('en-GB', { weekday: 'short', hour: '2-digit', minute: '2-digit', timeZone });
  return { head: 'Shift from', cell: (shift) => start.format(new Date(shift.from)) };
}

/** @param {Shift} shift @param {number} block @returns {Child} */
function work(shift, block) {
  const { low, likely, high } = shift.blocks[block].crane_hours;
  const isTooMuch = likely * HOUR_MS > Date.parse(shift.until) - Date.parse(shift.from);
  return [h(isTooMuch ? 'strong.warn' : 'span', likely.toFixed(1)), ' ', h('span.muted', `(${low.toFixed(0)}–${high.toFixed(0)})`)];
}

/** @param {Outlook} outlook @returns {Tag} */
export function workPanel({ shifts, time_zone }) {
  const title = 'Crane hours by block and shift';
  /** @type {Column<Shift>[]} */
  const blocks = shifts[0].blocks.map(({ block }, index) => ({ head: block, cell: (shift) => work(shift, index), kind: 'number' }));
  return panel(title, h('span.muted', 'Bold is more than one crane can do.'), blocks.length === 0
    ? nothing('There are no blocks yet.')
    : table(title, shifts, [shiftColumn(time_zone), ...blocks], (shift) => shift.from));
}

/** @param {Shift} shift @returns {string} */
const postings = ({ blocks }) =>
  blocks.filter((one) => one.cranes > 0).map(({ block, cranes }) => (cranes > 1 ? `${block} × ${cranes}` : block)).join(', ') || NONE;

/** @param {number | null | undefined} hours @returns {string} */
const inHours = (hours) => (hours == null ? NONE : `${hours.toFixed(1)} h`);

/** @param {Outlook} outlook @returns {Tag} */
export function proposalPanel({ shifts, time_zone }) {
  const title = 'Cranes for each shift';
  return panel(title, h('span.muted', 'Waiting is that of all trucks and quay cranes together.'), table(title, shifts, [
    shiftColumn(time_zone),
    { head: 'Needed', kind: 'number', cell: ({ cranes }) => h(cranes.needed > cranes.proposed ? 'strong.warn' : 'span', cranes.needed) },
    { head: 'Proposed', kind: 'number', cell: ({ cranes }) => cranes.proposed },
    { head: 'In blocks', kind: 'wrap', cell: postings },
    { head: 'Waiting', kind: 'number', cell: ({ cranes }) => inHours(cranes.waiting_hours) },
    { head: 'With one fewer', kind: 'number', cell: ({ cranes }) => inHours(cranes.waiting_hours_with_one_fewer) },
  ], (shift) => shift.from));
}
