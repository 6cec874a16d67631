// The call's crane time, against category stacking replayed on the same trucks.

import { h } from '../core/dom.js';
import { count, duration, NONE, number, percent } from '../core/format.js';
import { nothing, panel } from '../parts/layout.js';
import { chart } from './chart.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {Cost, Report} from '../core/types.js' */
/** @import {Figure} from '../parts/layout.js' */

/** @param {Report} report @returns {Figure} */
export function savingFigure({ saved_s, category }) {
  const label = 'Against category stacking';
  if (saved_s == null || !category?.total_s) return { label, value: NONE };
  if (saved_s === 0) return { label, value: 'Level' };
  const [size, isSaving] = [Math.abs(saved_s), saved_s > 0];
  const value = `${percent(size, category.total_s)} ${isSaving ? 'less' : 'more'}`;
  return { label, value, note: `by ${duration(size)}`, tone: isSaving ? 'good' : 'warn' };
}

/** @param {Cost} cost @returns {string} */
const breakdown = ({ total_s, blocking, gate_bays, loading_bays }) =>
  `${number(total_s)} s (${count(blocking, 'rehandle')}, ${count(gate_bays + loading_bays, 'bay')})`;

/** @param {Report} report @returns {Tag} */
export function costPanel({ arrivals, course, cost, category }) {
  const title = 'Crane time against category stacking';
  if (arrivals === 0) return panel(title, null, nothing('The plot begins with the first truck.'));
  const points = [{ arrivals: 0, total_s: 0, category_s: 0 }, ...course];
  const most = Math.max(...points.flatMap((point) => [point.total_s, point.category_s ?? 0]));
  const summary = `After ${count(arrivals, 'truck')}, ${breakdown(cost)}` +
    (category ? `, against ${breakdown(category)} for category stacking` : '');
  return panel(title, null,
    chart(summary, { label: 'Trucks received', most: arrivals }, { label: 'Crane seconds', most }, (x, y) => {
      const own = points.map((point) => `${x(point.arrivals)},${y(point.total_s)}`);
      const rival = points.map((point) => `${x(point.arrivals)},${y(point.category_s ?? 0)}`);
      return [
        category && [
          h('polygon.gap', { points: [...own, ...rival.toReversed()].join(' ') }),
          h('polyline.rival', { points: rival.join(' ') }),
        ],
        h('polyline.own', { points: own.join(' ') }),
      ];
    }),
    h('ul.legend.marks',
      h('li', h('span.stroke.own'), h('strong', 'This call'), breakdown(cost)),
      category && h('li', h('span.stroke.rival'), h('strong', 'Category stacking'), breakdown(category))));
}
