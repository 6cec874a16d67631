// One bay in cross-section, as the crane driver sees it: rows across, tiers up.

import { h } from '../core/dom.js';
import { specialCodes, tonnes } from '../core/format.js';
import { rowName } from '../core/labels.js';
import { spoken } from '../parts/layout.js';
import { upTo } from './ground.js';
import { choose, describe, draggable, looks, roving, select } from './scene.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {Box} from '../core/types.js' */
/** @import {Stack} from './ground.js' */
/** @import {Scene} from './scene.js' */

/** On two lines, since a slot is narrow. @param {string} number @returns {Tag} */
export const boxNumber = (number) => h('span.box-number', number.slice(0, 4), h('strong', number.slice(4)));

/** @param {Box} box @param {string} code @returns {Child} */
function face(box, code) {
  const marks = [box.length_ft > 20 && `${box.length_ft}′`, ...specialCodes(box)].filter(Boolean).join(' ');
  if (!box.container) return [h('span', code), h('span', marks)];
  return [boxNumber(box.container), h('span', h('strong', code), ' ', tonnes(box.weight_kg)), h('span', marks)];
}

/** @param {Scene} scene @param {Stack} stack @param {number} tier @returns {Tag} */
function slotCell(scene, { row, boxes, isClosed }, tier) {
  const { ground, selection, colouring } = scene;
  const box = boxes.at(tier - 1);
  const isCurrent = row === selection.row && tier === selection.tier;
  return h('button.slot', {
    type: 'button',
    class: box ? ['box', ...looks(scene, box)] : isClosed && 'closed',
    tabindex: isCurrent ? 0 : -1,
    'aria-current': isCurrent,
    'data-bay': selection.bay,
    'data-row': row,
    'data-tier': tier,
    onclick: () => choose(scene, { bay: selection.bay, row, tier }),
    ...draggable(scene, box),
  },
  spoken(box ? describe(scene, box) : `Row ${rowName(ground.block, row)}, tier ${tier}: ${isClosed ? 'closed' : 'empty'}`),
  box && face(box, colouring.groupOf(box).code));
}

/** @param {Scene} scene @returns {Tag} */
export function crossSection(scene) {
  const { ground, selection } = scene;
  const { rows, tiers } = ground.block;
  const stacks = ground.across(selection.bay);
  /** @param {number} across @param {number} down @returns {void} */
  const step = (across, down) => select(ground, selection.bay, selection.row + across, selection.tier - down);
  /** @param {string | number} text @returns {Tag} */
  const axis = (text) => h('span.axis', { 'aria-hidden': true }, text);
  return h('div.scroller',
    h('div.section', { ...roving(scene, 'Slots of the bay. Arrow keys move between them.', step), vars: { rows } },
      upTo(tiers).reverse().map((tier) => [axis(tier), stacks.map((stack) => slotCell(scene, stack, tier))]),
      h('span'),
      upTo(rows).map((row) => h('span.axis.ground', { 'aria-hidden': true }, `Row ${rowName(ground.block, row)}`))));
}
