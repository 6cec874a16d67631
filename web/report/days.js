// A manager's days, whoever is in charge.

import { duration, NONE, number, percent } from '../core/format.js';
import { nothing, panel, table } from '../parts/layout.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {Day} from '../core/types.js' */
/** @import {Column} from '../parts/layout.js' */

/** @type {[string, (day: Day) => string][]} */
const FIGURES = [
  ['In by road', (day) => number(day.received)],
  ['Discharged', (day) => number(day.discharged)],
  ['Loaded', (day) => number(day.loaded)],
  ['Out by road', (day) => number(day.delivered)],
  ['Rehandles for trucks', (day) => number(day.relocations.pickups)],
  ['For ships', (day) => number(day.relocations.loading)],
  ['Housekeeping', (day) => number(day.relocations.housekeeping)],
  ['Mean truck wait', (day) => (day.mean_wait_s == null ? NONE : duration(day.mean_wait_s))],
  ['Longest', (day) => (day.longest_wait_s == null ? NONE : duration(day.longest_wait_s))],
  ['Fill', (day) => (day.fill == null ? NONE : percent(day.fill, 1))],
];

/** @param {Day[]} days @returns {Tag} */
export function daysPanel(days) {
  /** @type {Column<Day>[]} */
  const columns = FIGURES.map(([head, cell]) => ({ head, cell, kind: 'number' }));
  return panel('The yard, day by day', null, days.length === 0
    ? nothing('No box was moved in this period.')
    : table('Days', days.toReversed(), [{ head: 'Day', cell: (day) => day.date }, ...columns], (day) => day.date));
}
