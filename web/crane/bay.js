// The bay of a crane's job in cross-section, with where the box is and where it goes.

import { upTo } from '../block/ground.js';
import { boxNumber } from '../block/section.js';
import { h } from '../core/dom.js';
import { bayName, rowName } from '../core/labels.js';

/** @import {Ground} from '../block/ground.js' */
/** @import {Tag} from '../core/dom.js' */
/** @import {Job, Slot} from '../core/types.js' */

/** @param {Ground} ground @param {Job} job @param {number} bay @returns {Tag} */
export function jobBay(ground, { from, to, cargo }, bay) {
  const { block } = ground;
  const name = `Bay ${bayName(block, bay, (cargo?.length_ft ?? 20) > 20)}`;
  /** @param {Slot | null | undefined} slot @param {number} row @param {number} tier @returns {boolean} */
  const isAt = (slot, row, tier) => slot?.bay === bay && slot.row === row && slot.tier === tier;
  /** @param {number} row @param {number} tier @returns {Tag} */
  const cell = (row, tier) => {
    const number = ground.stackAt(bay, row)?.boxes[tier - 1]?.container;
    if (isAt(from, row, tier)) return h('span.place.lifted', 'Lift');
    if (isAt(to, row, tier)) return h('span.place.landing', 'Here');
    return h('span.place', { class: number && 'taken' }, number && boxNumber(number));
  };
  /** @param {string} verb @param {Slot | null | undefined} slot @returns {string | false} */
  const spoken = (verb, slot) => slot?.bay === bay && `${verb} row ${rowName(block, slot.row)}, tier ${slot.tier}`;
  const summary = [name, spoken('lift from', from), spoken('set down on', to)].filter(Boolean).join(', ');
  return h('figure.job-bay', h('figcaption', name),
    h('div', { role: 'img', 'aria-label': summary, vars: { rows: block.rows } },
      upTo(block.tiers).reverse().map((tier) => [h('span.axis', tier), upTo(block.rows).map((row) => cell(row, tier))]),
      h('span'),
      upTo(block.rows).map((row) => h('span.axis.ground', rowName(block, row)))));
}
