// The block from above: bays across, rows down, and in each stack's place its boxes from the ground up.

import { h } from '../core/dom.js';
import { count, specialCodes } from '../core/format.js';
import { bayName, rowName } from '../core/labels.js';
import { spoken } from '../parts/layout.js';
import { cranesOf } from './cranes.js';
import { spanOf, upTo, zonesOf } from './ground.js';
import { choose, describe, draggable, looks, roving, select } from './scene.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {Block, State} from '../core/types.js' */
/** @import {Stack} from './ground.js' */
/** @import {Scene} from './scene.js' */

/** @param {Scene} scene @param {number} bay @returns {Tag} */
function bayHead({ ground, selection }, bay) {
  const zones = zonesOf(ground.block, bay);
  return h('button.bay-head', {
    type: 'button',
    tabindex: -1,
    class: bay === selection.bay && 'current',
    onclick: () => select(ground, bay, selection.row),
  },
  spoken('Bay'),
  bayName(ground.block, bay),
  zones.map(({ list, name, code }) => h('span.zone', { class: list, title: name }, code)));
}

/** @param {Scene} scene @param {Stack} stack @returns {Tag} */
function stackCell(scene, stack) {
  const { ground, selection, colouring } = scene;
  const { bay, row, span, isClosed } = stack;
  const boxes = ground.boxesOver(stack);
  const isCurrent = ground.headAt(selection.bay, selection.row) === stack;
  const standing = boxes.filter((box) => box.container).length;
  const blocking = boxes.filter((box) => box.blocking).length;
  const contents = [
    `${standing} standing`, `${boxes.length - standing} planned`, blocking && `${blocking} out of order`,
    isClosed && 'closed',
  ];
  /** @param {MouseEvent} event @returns {void} */
  const onclick = (event) => {
    const { tier, from } = /** @type {HTMLElement} */ (event.target).dataset;
    choose(scene, { bay: Number(from ?? bay), row, tier: tier ? Number(tier) : undefined });
  };
  return h('button.stack', {
    key: bay,
    type: 'button',
    class: [span > 1 && 'long', isClosed && 'closed'],
    tabindex: isCurrent ? 0 : -1,
    'aria-current': isCurrent,
    'data-bay': bay,
    'data-row': row,
    onclick,
  },
  spoken(`Bay ${bayName(ground.block, bay, span > 1)}, row ${rowName(ground.block, row)}: ${contents.filter(Boolean).join(', ')}.`),
  boxes.map((box) => h('span.box', {
    class: looks(scene, box), title: describe(scene, box), 'data-tier': box.tier, 'data-from': box.bay,
    vars: { level: box.tier, start: box.bay - bay + 1, across: spanOf(box) }, ...draggable(scene, box),
    'data-special': specialCodes(box).map((code) => code[0]).join('') || null,
  }, box.container && colouring.groupOf(box).code)));
}

/** @param {Block} block @param {State} state @returns {string} */
export function craneWords(block, { crane_bay, last_route }) {
  /** @param {ReturnType<typeof cranesOf>[number]} crane @returns {string} */
  const words = ({ name, bay, isDown }) => `${['Crane', name, isDown && 'out of service'].filter(Boolean).join(' ')} at bay ${bayName(block, bay)}`;
  const at = cranesOf(block, crane_bay).map(words).join('. ') || 'No crane';
  if (!last_route) return at;
  const stops = [last_route.from_bay, ...last_route.bays].map((bay) => bayName(block, bay)).join(' → ');
  return `${at}. Last route ${stops}, ${count(last_route.distance_bays, 'bay')}`;
}

/** @param {Block} block @param {State} state @returns {Child} */
function runway(block, { crane_bay, last_route }) {
  const stops = (last_route ? [last_route.from_bay, ...last_route.bays] : []).filter((bay) => bay <= block.bays);
  const [first, last] = [Math.min(...stops), Math.max(...stops)];
  return h('div.runway', { 'aria-hidden': true },
    stops.length > 0 && h('span.route', { vars: { bay: first, span: last - first } }),
    stops.map((bay, index) => h('span.stop', { class: index === 0 && 'start', vars: { bay } })),
    cranesOf(block, crane_bay).map(({ name, bay, isDown }) =>
      h('span.gantry', { key: `crane ${name}`, class: isDown && 'down', vars: { bay } }, h('span', name || 'Crane'))));
}

/** @param {Scene} scene @returns {Tag} */
export function fromAbove(scene) {
  const { ground, state, selection, colouring } = scene;
  const { bays, rows, tiers } = ground.block;
  // A bay is never too narrow for the longest code, whose last letter may be all that tells two groups apart.
  const letters = Math.max(3, ...colouring.groups.map((group) => group.code.length));
  /** @param {number} across @param {number} down @returns {void} */
  const step = (across, down) => {
    const { bay, span } = /** @type {Stack} */ (ground.headAt(selection.bay, selection.row));
    select(ground, across === 0 ? selection.bay : bay + (across > 0 ? span : -1), selection.row + down);
  };
  /** A link to a box in a long block must show it. @param {HTMLElement} scroller @returns {void} */
  const mounted = (scroller) => {
    scroller.scrollLeft = (scroller.scrollWidth * selection.bay) / bays - scroller.clientWidth / 2;
  };
  return h('div.scroller', { mounted },
    h('div.above', { ...roving(scene, 'Stacks. Arrow keys move between them.', step), vars: { bays, rows, tiers, letters } },
      h('span.row-head'),
      upTo(bays).map((bay) => bayHead(scene, bay)),
      upTo(rows).map((row) => [
        h('span.row-head', { 'aria-hidden': true }, rowName(ground.block, row)),
        ground.along(row).map((stack) => stackCell(scene, stack)),
      ]),
      runway(ground.block, state)));
}
