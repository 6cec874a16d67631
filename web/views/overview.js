// The whole terminal at a glance.

import { yardMap } from '../block/map.js';
import { h } from '../core/dom.js';
import { boxes, count, moment, number, percent, sentence } from '../core/format.js';
import { readBlocks, readCalls, readings } from '../core/live.js';
import { may } from '../core/roles.js';
import { links } from '../core/route.js';
import { cranesPanel } from '../crane/fleet.js';
import { scoreboard } from '../demo/scoreboard.js';
import { newBlock } from '../forms/block.js';
import { newCall } from '../forms/call.js';
import { pickupsTable } from '../imports/tables.js';
import { arrivalsTable } from '../parts/arrivals.js';
import { badge, button, figures, heading, link, meter, nothing, panel, table } from '../parts/layout.js';
import { firstSteps } from '../parts/first-steps.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {View} from '../core/live.js' */
/** @import {Block, Call, Summary} from '../core/types.js' */

const ARRIVALS_SHOWN = 8;

/** @param {Block[]} blocks @param {Call[]} open @returns {Tag} */
function totals(blocks, open) {
  /** @param {keyof Summary} name @returns {number} */
  const sum = (name) => blocks.reduce((total, block) => total + (block.summary[name] ?? 0), 0);
  const [used, capacity] = [sum('used_teu'), sum('capacity_teu')];
  const unplaced = sum('unplaced');
  return figures([
    { label: 'Fill', value: percent(used, capacity), note: `${number(used)} of ${number(capacity)} TEU` },
    { label: 'In the yard', value: number(sum('containers')), note: `in ${count(blocks.length, 'block')}` },
    { label: 'Still to come', value: number(sum('planned') + unplaced), note: `for ${count(open.length, 'call')}` },
    { label: 'Crane jobs', value: number(sum('open_jobs')), note: `${count(sum('waiting_trucks'), 'truck')} waiting` },
    { label: 'Without room', value: number(unplaced), note: 'of those booked', tone: unplaced > 0 && 'warn' },
  ]);
}

/** @param {Call} call @returns {Child} */
function progress({ id, status, arrived, booked, due, loading, ports }) {
  if (ports.length === 0 && status !== 'cancelled') return link(links.discharge(id), 'Only discharges');
  if (loading) return link(links.workList(id), `Loading, ${number(loading.aboard)} of ${number(arrived)}`);
  if (status === 'cancelled') return badge('Cancelled');
  if (status === 'loaded') return badge(`Loaded ${boxes(arrived)}`, 'good');
  // Stock and walk-ins come on top of what was booked.
  const all = Math.max(booked, arrived + due);
  return h('span.progress', meter(arrived, all), `${number(arrived)} of ${number(all)}`);
}

/** @param {Call[]} calls @returns {Tag} */
function callsTable(calls) {
  if (calls.length === 0) return nothing('No call is registered.');
  return table('Calls', calls, [
    { head: 'Vessel', kind: 'wrap',
      cell: (call) => [link(links.call(call.id), h('strong', call.vessel)), h('div.muted', call.id)] },
    { head: 'Departs', cell: (call) => moment(call.departs_at) },
    { head: 'Received', cell: progress },
  ], (call) => call.id);
}

/** @param {Block[]} blocks @returns {Tag} What holds now. A truck's warnings are on its ticket. */
function attention(blocks) {
  const items = blocks.flatMap(({ id, warnings }) =>
    warnings.map((text) => h('li', link(links.block(id), `Block ${id}`), ': ', sentence(text))));
  return panel('Warnings', null,
    items.length ? h('div.scroller', { role: 'group', 'aria-label': 'Warnings', tabindex: 0 }, h('ul.warnings', items))
      : nothing('None. Every booked box has a slot.'));
}

/** @type {View} */
export async function overview(_route, terminal) {
  const { me } = terminal;
  const [blocks, calls, { arrivals }, { pickups }, yard, { cranes }] = await Promise.all([
    readBlocks(readings),
    readCalls(readings),
    readings.read('GET /arrivals', { limit: ARRIVALS_SHOWN }),
    readings.read('GET /pickups', { limit: ARRIVALS_SHOWN }),
    readings.read('GET /yard'),
    readings.read('GET /cranes'),
  ]);
  const scores = me.demo && scoreboard(calls);
  const open = calls.filter((call) => call.status === 'open');
  return {
    title: 'Overview',
    draw: (query) => [
      heading('Overview', `${count(blocks.length, 'block')}, ${count(open.length, 'open call')}`,
        may(me, 'planner') && blocks.length > 0 &&
          [button('New block', () => newBlock(blocks)), button('New call', () => newCall(blocks, calls))]),
      arrivals.length === 0 && blocks.every((block) => block.summary.containers === 0) && firstSteps({ me, blocks, calls }),
      blocks.length > 0 && [
        h('div.overview',
          h('div.column', totals(blocks, open), yardMap(blocks, yard.blocks, open, query), scores,
            (cranes.length > 0 || blocks.some((block) => block.confirm_jobs)) && cranesPanel(cranes, terminal)),
          h('div.column.beside', attention(blocks), panel('Calls', null, callsTable(calls)))),
        panel('Latest arrivals', null, arrivalsTable(arrivals)),
        pickups.length > 0 && panel('Latest pick-ups', null, pickupsTable(pickups)),
      ],
    ],
  };
}
