// A small picture of a block for the overview: how full each bay is and will be, and where the crane stands.

import { h } from '../core/dom.js';
import { twoDigits } from '../core/format.js';
import { upTo } from './ground.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {Ground} from './ground.js' */

/** Bay numbers that fit under the picture without touching. */
const MOST_LABELS = 20;

/** @param {Ground} ground @returns {Tag} */
export function bayProfile(ground) {
  const { bays, rows, tiers, crane_bay, closed_bays } = ground.block;
  const every = Math.ceil(bays / MOST_LABELS);
  return h('div.profile', { 'aria-hidden': true, vars: { bays } }, upTo(bays).map((bay) => {
    const boxes = ground.across(bay).flatMap((stack) => stack.boxes);
    const standing = boxes.filter((box) => box.container).length;
    /** @param {string} kind @param {number} slots @returns {Tag | false} */
    const bar = (kind, slots) => slots > 0 && h('span', { class: kind, vars: { share: slots / (rows * tiers) } });
    return h('div', { class: bay === crane_bay && 'has-crane' },
      h('div.bars', { class: closed_bays.includes(bay) && 'closed' },
        bar('now', standing), bar('later', boxes.length - standing)),
      h('span', (bay - 1) % every === 0 && twoDigits(bay)));
  }));
}
