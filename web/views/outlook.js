// The next seven days: fill, trucks, and each block's crane work.

import { h } from '../core/dom.js';
import { count, moment, number, percent } from '../core/format.js';
import { readings } from '../core/live.js';
import { links } from '../core/route.js';
import { Form, submit } from '../forms/form.js';
import { trucksChart } from '../outlook/trucks.js';
import { proposalPanel, workPanel } from '../outlook/work.js';
import { button, heading, meter, panel, table, warnings } from '../parts/layout.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {View} from '../core/live.js' */
/** @import {Outlook} from '../core/types.js' */

const DAY = new Intl.DateTimeFormat('en-GB', { weekday: 'short', day: 'numeric', month: 'short', timeZone: 'UTC' });

const form = new Form('shifts', 'Show');

/** @param {URLSearchParams} query @returns {Tag} */
function shiftsForm(query) {
  const fields = form.fields([
    { name: 'shift_starts', label: 'A shift begins at hour', type: 'number', value: query.get('shift_starts') ?? '6', props: { min: 0, max: 23 } },
    { name: 'shift_hours', label: 'Hours in a shift', type: 'number', value: query.get('shift_hours') ?? '8', props: { min: 4, max: 12, step: 2 } },
    { name: 'move_minutes', label: 'Minutes to change block', type: 'number', value: query.get('move_minutes') ?? '20', props: { min: 0, max: 240 } },
  ]);
  return h('div.screen-only', panel('Shifts', null, form.draw(fields, submit('Show'), async (values) => {
    location.hash = links.outlook(values);
  })));
}

/** @param {Outlook} outlook @returns {Tag} */
function daysPanel({ days }) {
  return panel('Day by day', null, table('Days ahead', days, [
    { head: 'Day', cell: (day) => DAY.format(new Date(day.date)) },
    { head: 'Fullest', cell: ({ fill }) => [meter(100 * fill.likely, 100), ' ', percent(fill.likely, 1)] },
    { head: 'Range', cell: ({ fill }) => `${percent(fill.low, 1)} to ${percent(fill.high, 1)}`, kind: 'number' },
    { head: 'Trucks', cell: ({ trucks }) => number(trucks.likely), kind: 'number' },
    { head: 'Range', cell: ({ trucks }) => `${number(trucks.low)} to ${number(trucks.high)}`, kind: 'number' },
  ], (day) => day.date));
}

/** @type {View} */
export async function outlookView({ query }) {
  const [shift_starts, shift_hours, move_minutes] = ['shift_starts', 'shift_hours', 'move_minutes'].map((name) => query.get(name) ?? undefined);
  const outlook = await readings.read('GET /outlook', { shift_starts, shift_hours, move_minutes });
  const basis = outlook.past_weeks > 0
    ? `Ships that are not announced yet are taken to be like those of the last ${count(outlook.past_weeks, 'week')}.`
    : 'There is not a week of moves to learn from yet, so only ships with bookings or a list are counted.';
  return {
    title: 'Outlook',
    draw: () => h('div.report',
      heading('Outlook', `From ${moment(outlook.at)}. Four times in five, the outcome lies in the range. Days and shifts are those of ${outlook.time_zone}. ${basis}`,
        button('Print', () => print())),
      warnings(outlook.warnings),
      h('div.split', daysPanel(outlook), panel('Trucks by the hour', null, trucksChart(outlook))),
      proposalPanel(outlook),
      workPanel(outlook),
      shiftsForm(query)),
  };
}
