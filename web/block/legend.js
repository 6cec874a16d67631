// The choice of colours, and the key to the block's pictures.

import { h } from '../core/dom.js';
import { amendQuery } from '../core/route.js';
import { SCHEMES } from './colours.js';
import { ZONES } from './ground.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {Scheme} from './colours.js' */
/** @import {Scene} from './scene.js' */

const SPECIAL = /** @type {const} */ ([
  ['R', 'Reefer', 'reefer'], ['D', 'Dangerous', 'imo_class'], ['O', 'Out of gauge', 'out_of_gauge'],
]);

/** @param {string[]} offered The ids of some schemes. @param {Scheme} current @returns {Tag} */
export function schemeChoice(offered, current) {
  return h('div.segments', { role: 'group', 'aria-label': 'Colour by' }, offered.map((id) =>
    h('button', {
      type: 'button',
      'aria-pressed': SCHEMES[id] === current,
      onclick: () => amendQuery({ colour: id, only: null }),
    }, SCHEMES[id].label)));
}

/** @param {Scheme} current @param {boolean} showsPlan @param {boolean} hasImports @returns {Tag} */
export function pictureControls(current, showsPlan, hasImports) {
  const offered = Object.keys(SCHEMES).filter((id) => hasImports || !['departure', 'bill'].includes(id));
  return h('div.actions',
    schemeChoice(offered, current),
    h('div.segments', h('button', {
      type: 'button',
      'aria-pressed': showsPlan,
      onclick: () => amendQuery({ plan: showsPlan ? 'off' : null }),
    }, 'Show plan')));
}

/** @param {Pick<Scene, 'colouring' | 'only'>} scene @returns {Tag} */
export function groupLegend({ colouring, only }) {
  return h('div.legend', { role: 'group', 'aria-label': 'Legend. Choose a group to pick it out.' },
    colouring.groups.map(({ id, name, code, paint, boxes }) =>
      h('button', {
        key: id,
        type: 'button',
        'aria-pressed': id === only,
        onclick: () => amendQuery({ only: id === only ? null : id }),
      }, h('span.box.standing', { class: paint }, code), name !== code && name, boxes > 0 && h('span.muted', boxes))));
}

/** @param {Scene} scene @returns {Tag} */
export function markLegend({ ground }) {
  return h('ul.legend.marks',
    h('li', h('span.box.standing.hue-none'), 'Standing'),
    h('li', h('span.box.planned.hue-none'), 'Planned'),
    h('li', h('span.box.standing.blocking.hue-none'), 'Out of order'),
    SPECIAL.filter(([, , field]) => ground.boxes.some((box) => box[field])).map(([letter, name]) =>
      h('li', h('span.box.standing.hue-none', { 'data-special': letter }), name)),
    ZONES.filter(({ list }) => ground.block[list]?.length).map(({ list, code, name }) =>
      h('li', h('span.zone', { class: list }, code), name)));
}
