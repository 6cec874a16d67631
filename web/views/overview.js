// The whole terminal at a glance.

import { Ground } from '../block/ground.js';
import { bayProfile } from '../block/profile.js';
import { get, url } from '../core/api.js';
import { h } from '../core/dom.js';
import { boxes, count, moment, number, percent, sentence, twoDigits } from '../core/format.js';
import { may } from '../core/roles.js';
import { links } from '../core/route.js';
import { newBlock } from '../forms/block.js';
import { newCall } from '../forms/call.js';
import { arrivalsTable } from '../parts/arrivals.js';
import { badge, button, commas, facts, figures, heading, link, meter, nothing, panel, table } from '../parts/layout.js';
import { firstSteps } from '../parts/first-steps.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {View} from '../core/live.js' */
/** @import {Arrival, Block, Call, Summary} from '../core/types.js' */

const ARRIVALS_SHOWN = 8;
/** A profile needs every box of its block. In a larger terminal, a bar for the fill stands in for it. */
const MOST_PROFILES = 12;

/** @param {Block} block @returns {Promise<Ground>} */
async function fetchGround(block) {
  const [state, plan] = await Promise.all([get(url`/blocks/${block.id}/state`), get(url`/blocks/${block.id}/plan`)]);
  return new Ground(block, state, plan);
}

/** @param {Block[]} blocks @param {Call[]} open @returns {Tag} */
function totals(blocks, open) {
  /** @param {keyof Summary} name @returns {number} */
  const sum = (name) => blocks.reduce((total, block) => total + block.summary[name], 0);
  const [used, capacity] = [sum('used_teu'), sum('capacity_teu')];
  const [blocking, unplaced] = [sum('blocking'), sum('unplaced')];
  return figures([
    { label: 'Fill', value: percent(used, capacity), note: `${number(used)} of ${number(capacity)} TEU` },
    { label: 'In the yard', value: number(sum('containers')), note: `in ${count(blocks.length, 'block')}` },
    { label: 'Still to come', value: number(sum('planned') + unplaced), note: `for ${count(open.length, 'call')}` },
    { label: 'Blocking', value: number(blocking), note: 'to be rehandled', tone: blocking > 0 && 'warn' },
    { label: 'Without room', value: number(unplaced), note: 'of those booked', tone: unplaced > 0 && 'warn' },
  ]);
}

/** @param {Block} block @param {Ground | undefined} ground @returns {Tag} */
function blockCard({ id, summary, crane_bay }, ground) {
  return h('li.panel.block-card', { key: id },
    h('div.panel-head',
      h('h3', link(links.block(id), `Block ${id}`)),
      h('span', h('strong', percent(summary.used_teu, summary.capacity_teu)), ' full')),
    ground ? bayProfile(ground) : meter(summary.used_teu, summary.capacity_teu),
    facts([
      ['Standing', number(summary.containers)],
      ['Planned', number(summary.planned)],
      ['Blocking', number(summary.blocking)],
      ['Crane', `Bay ${twoDigits(crane_bay)}`],
    ]));
}

/** @param {Call} call @returns {Child} */
function progress({ status, arrived, booked }) {
  if (status === 'cancelled') return badge('Cancelled');
  if (status === 'loaded') return badge(`Loaded ${boxes(arrived)}`, 'good');
  return h('span.progress', meter(arrived, booked), `${number(arrived)} of ${number(booked)}`);
}

/** @param {Call[]} calls @returns {Tag} */
function callsTable(calls) {
  if (calls.length === 0) return nothing('No call is registered.');
  return table('Calls', calls, [
    { head: 'Vessel', cell: (call) => link(links.call(call.id), h('strong', call.vessel)) },
    { head: 'Call', cell: (call) => call.id },
    { head: 'Departs', cell: (call) => moment(call.departs_at) },
    { head: 'Blocks', cell: (call) => commas(call.blocks.map((id) => link(links.block(id), id))), kind: 'wrap' },
    { head: 'Received', cell: progress },
  ], (call) => call.id);
}

/** @param {Block[]} blocks @param {Arrival[]} arrivals @returns {Tag} */
function attention(blocks, arrivals) {
  const items = [
    ...blocks.flatMap(({ id, warnings, summary: { blocking } }) => [
      ...warnings,
      ...(blocking ? [`${boxes(blocking)} will need a rehandle at loading`] : []),
    ].map((text) => h('li', link(links.block(id), `Block ${id}`), ': ', sentence(text)))),
    ...arrivals.filter((arrival) => !arrival.voided).flatMap(({ id, placements, warnings }) =>
      warnings.map((text) => h('li', link(links.gate(id), placements[0].container), ': ', sentence(text)))),
  ];
  return panel('Warnings', null,
    items.length ? h('ul.warnings', items) : nothing('None. Every booked box has a slot.'));
}

/** @type {View} */
export async function overview(_route, terminal) {
  const { me, blocks, calls } = terminal;
  /** @type {[{arrivals: Arrival[]}, Ground[]]} */
  const [{ arrivals }, grounds] = await Promise.all([
    get(`/arrivals?limit=${ARRIVALS_SHOWN}`),
    Promise.all(blocks.length <= MOST_PROFILES ? blocks.map(fetchGround) : []),
  ]);
  const open = calls.filter((call) => call.status === 'open');
  const key = h('ul.legend.marks',
    h('li', h('span.swatch.now'), 'Standing'), h('li', h('span.swatch.later'), 'Planned'),
    h('li', h('span.swatch.has-crane'), 'Crane'));
  return {
    title: 'Overview',
    draw: () => [
      heading('Overview', `${count(blocks.length, 'block')}, ${count(open.length, 'open call')}`,
        may(me, 'planner') && blocks.length > 0 &&
          [button('New block', () => newBlock(blocks)), button('New call', () => newCall(blocks, calls))]),
      arrivals.length === 0 && firstSteps(terminal),
      blocks.length > 0 && [
        totals(blocks, open),
        h('section',
          h('div.panel-head', h('h2', 'Blocks'), grounds.length > 0 && key),
          h('ul.block-cards', blocks.map((block, index) => blockCard(block, grounds[index])))),
        h('div.split',
          h('div.column', panel('Calls', null, callsTable(calls)), attention(blocks, arrivals)),
          panel('Latest arrivals', null, arrivalsTable(arrivals))),
      ],
    ],
  };
}
