// One bay in cross-section, as the crane driver sees it: rows across, tiers up.

import { h } from '../core/dom.js';
import { tonnes } from '../core/format.js';
import { spoken } from '../parts/layout.js';
import { upTo } from './ground.js';
import { describe, looks, roving, select } from './scene.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {Box} from '../core/types.js' */
/** @import {Stack} from './ground.js' */
/** @import {Scene} from './scene.js' */

/** @param {Box} box @returns {string} */
function marks({ length_ft, reefer, imo_class, out_of_gauge }) {
  return [length_ft > 20 && `${length_ft}′`, reefer && 'RF', imo_class && 'DG', out_of_gauge && 'OOG']
    .filter(Boolean).join(' ');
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
    onclick: () => select(ground, selection.bay, row, tier),
  },
  spoken(box ? describe(scene, box) : `Row ${row}, tier ${tier}: ${isClosed ? 'closed' : 'empty'}`),
  box && [h('strong', colouring.groupOf(box).code), h('span', tonnes(box.weight_kg)), h('span', marks(box))]);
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
    h('div.section', { ...roving('Slots of the bay. Arrow keys move between them.', step), vars: { rows } },
      upTo(tiers).reverse().map((tier) => [axis(tier), stacks.map((stack) => slotCell(scene, stack, tier))]),
      h('span'),
      upTo(rows).map((row) => h('span.axis.ground', { 'aria-hidden': true }, `Row ${row}`))));
}
