// The yard from far above: a tile for each block, with a bar for each bay.

import { h } from '../core/dom.js';
import { count, percent } from '../core/format.js';
import { links } from '../core/route.js';
import { link, panel } from '../parts/layout.js';
import { colour, SCHEMES } from './colours.js';
import { cranesOf } from './cranes.js';
import { groupLegend, schemeChoice } from './legend.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {BayShare, Block, Call} from '../core/types.js' */
/** @import {Colouring, Group} from './colours.js' */

/** The share of its place that a bay's bar takes. */
const BAR = 0.86;
/** The groups that a tile names, so that colour is never alone. */
const MOST_CODES = 3;

/** @param {Block} block @param {BayShare[]} shares @param {Colouring} colouring @returns {[Group, string][]} Largest first. */
function outlines({ rows, tiers }, shares, { groups, groupOf }) {
  /** @type {Map<Group, {path: string, boxes: number}>} */
  const drawn = new Map();
  /** @type {Record<number, number>} */
  const filled = {};
  // In one order in every bay, so that a group forms a band.
  for (const share of shares.toSorted((a, b) => groups.indexOf(groupOf(a)) - groups.indexOf(groupOf(b)))) {
    const { path, boxes } = drawn.get(groupOf(share)) ?? { path: '', boxes: 0 };
    filled[share.bay] = (filled[share.bay] ?? 0) + share.boxes;
    const bar = `M${share.bay - 1} ${rows * tiers - filled[share.bay]}h${BAR}v${share.boxes}h-${BAR}z`;
    drawn.set(groupOf(share), { path: path + bar, boxes: boxes + share.boxes });
  }
  return [...drawn].sort(([, a], [, b]) => b.boxes - a.boxes).map(([group, { path }]) => [group, path]);
}

/** @param {Block} block @returns {Child} */
function alerts(block) {
  const { unplaced, waiting_trucks = 0, open_jobs = 0 } = block.summary;
  return [
    block.cranes.map(({ id, in_service }) => h('span.badge', { class: !in_service && 'bad' }, id, !in_service && ' down')),
    open_jobs > 0 && cranesOf(block).every((crane) => crane.isDown) && h('span.badge.warn', 'No crane'),
    waiting_trucks > 0 && h('span.badge', count(waiting_trucks, 'truck')),
    unplaced > 0 && h('span.badge.warn', 'No room'),
  ];
}

/** @param {Block} block @param {BayShare[]} shares @param {Colouring} colouring @param {string | null} only @returns {Tag} */
function tile(block, shares, colouring, only) {
  const { id, bays, rows, tiers, summary, closed_bays = [] } = block;
  const [groups, slots] = [outlines(block, shares, colouring), rows * tiers];
  const codes = groups.slice(0, MOST_CODES).map(([group]) => group.code).join(' ');
  return h('li.tile', { key: id },
    h('div.tile-head', link(links.block(id), id), alerts(block),
      h('span.codes', codes, groups.length > MOST_CODES && ' …'),
      h('strong', percent(summary.used_teu, summary.capacity_teu))),
    h('svg', { viewBox: `0 0 ${bays} ${slots}`, preserveAspectRatio: 'none', 'aria-hidden': true },
      closed_bays.map((bay) => h('rect.shut', { x: bay - 1, width: BAR, height: slots })),
      groups.map(([group, d]) => h('path', { d, class: [group.paint, only !== null && only !== group.id && 'faded'] })),
      cranesOf(block).map(({ bay, isDown }) => h('rect.at', { class: isDown && 'down', x: bay - 1, width: BAR, height: slots }))));
}

/**
 * @param {Block[]} blocks @param {Record<string, BayShare[]>} byBlock @param {Call[]} calls The open ones.
 * @param {URLSearchParams} query @returns {Tag}
 */
export function yardMap(blocks, byBlock, calls, query) {
  const scheme = query.get('colour') === 'port' ? SCHEMES.port : SCHEMES.call;
  const shares = new Map(Object.entries(byBlock));
  const colouring = colour(scheme, [...shares.values()].flat(), calls);
  const only = colouring.groups.find((group) => group.id === query.get('only'))?.id ?? null;
  const size = (blocks.length > 12 && 'many') || (blocks.length > 4 && 'several');
  return panel('Yard',
    [h('p.caption', 'A bar for each bay. A frame is a crane.'), schemeChoice(['call', 'port'], scheme)],
    groupLegend({ colouring, only }),
    h('ul.map', { class: size, 'aria-label': 'Blocks' },
      blocks.map((block) => tile(block, shares.get(block.id) ?? [], colouring, only))));
}
