// Each block's crane work in each coming shift.

import { h } from '../core/dom.js';
import { nothing, panel, table } from '../parts/layout.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {Outlook} from '../core/types.js' */
/** @import {Column} from '../parts/layout.js' */

/** @typedef {Outlook['shifts'][number]} Shift */

const HOUR_MS = 3_600_000;

/** @param {string} timeZone @returns {Column<Shift>} */
export function shiftColumn(timeZone) {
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
