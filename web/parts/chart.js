// Axes for plots, which start at zero.

import { h } from '../core/dom.js';
import { number } from '../core/format.js';

/** @import {Child, Tag} from '../core/dom.js' */

/** @typedef {{label: string, most: number, names?: Map<number, string>}} Axis Its `names` stand for round numbers. */
/** @typedef {(value: number) => number} Scale */

const [WIDTH, HEIGHT] = [560, 270];
const [LEFT, RIGHT, TOP, BOTTOM] = [48, WIDTH - 14, 26, HEIGHT - 38];
const MOST_STEPS = 6;

/** @param {number} most @returns {number[]} Round whole numbers, from 0 to `most` or just beyond. */
function ticks(most) {
  const rough = Math.max(1, most / MOST_STEPS);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  return Array.from({ length: Math.max(1, Math.ceil(most / step)) + 1 }, (_, index) => index * step);
}

/**
 * @param {string} summary What it shows, for those who cannot see it.
 * @param {Axis} across @param {Axis} up @param {(x: Scale, y: Scale) => Child} marks
 * @returns {Tag}
 */
export function chart(summary, across, up, marks) {
  const xs = across.names ?? new Map(ticks(across.most).map((value) => [value, number(value)]));
  const ys = ticks(up.most);
  /** @type {Scale} */
  const x = (value) => LEFT + ((RIGHT - LEFT) * value) / Math.max(across.most, ...xs.keys());
  /** @type {Scale} */
  const y = (value) => BOTTOM - ((BOTTOM - TOP) * value) / Math.max(...ys);
  return h('svg.chart', { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: 'img', 'aria-label': summary },
    ys.map((value) => [
      h('line.grid', { x1: LEFT, x2: RIGHT, y1: y(value), y2: y(value) }),
      h('text', { x: LEFT - 7, y: y(value) + 4, 'text-anchor': 'end' }, number(value)),
    ]),
    [...xs].map(([value, name]) => h('text', { x: x(value), y: BOTTOM + 16, 'text-anchor': 'middle' }, name)),
    h('text', { x: 0, y: 11 }, up.label),
    h('text', { x: (LEFT + RIGHT) / 2, y: HEIGHT - 4, 'text-anchor': 'middle' }, across.label),
    marks(x, y));
}
