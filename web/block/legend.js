// The choice of colours, and the key to the block's pictures.

import { h } from '../core/dom.js';
import { amendQuery } from '../core/route.js';
import { SCHEMES } from './colours.js';
import { ZONES } from './ground.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {Scheme} from './colours.js' */
/** @import {Scene} from './scene.js' */

/** @param {Scheme} current @param {boolean} showsPlan @returns {Tag} */
export function pictureControls(current, showsPlan) {
  return h('div.actions',
    h('div.segments', { role: 'group', 'aria-label': 'Colour by' }, Object.entries(SCHEMES).map(([id, scheme]) =>
      h('button', {
        type: 'button',
        'aria-pressed': scheme === current,
        onclick: () => amendQuery({ colour: id, only: null }),
      }, scheme.label))),
    h('div.segments', h('button', {
      type: 'button',
      'aria-pressed': showsPlan,
      onclick: () => amendQuery({ plan: showsPlan ? 'off' : null }),
    }, 'Show plan')));
}

/** @param {Scene} scene @returns {Tag} */
export function groupLegend({ colouring, only }) {
  return h('div.legend', { role: 'group', 'aria-label': 'Legend. Choose a group to pick it out.' },
    colouring.groups.map(({ id, name, code, paint, boxes }) =>
      h('button', {
        key: id,
        type: 'button',
        'aria-pressed': id === only,
        onclick: () => amendQuery({ only: id === only ? null : id }),
      }, h('span.box.standing', { class: paint }, code), name !== code && name, h('span.muted', boxes))));
}

/** @param {Scene} scene @returns {Tag} */
export function markLegend({ ground }) {
  return h('ul.legend.marks',
    h('li', h('span.box.standing.hue-none'), 'Standing'),
    h('li', h('span.box.planned.hue-none'), 'Planned'),
    h('li', h('span.box.standing.blocking.hue-none'), 'Blocking'),
    ZONES.filter(({ list }) => ground.block[list]?.length).map(({ list, code, name }) =>
      h('li', h('span.zone', { class: list }, code), name)));
}
