// The call's avoidable crane time, against a well-run yard's rule replayed on the same trucks.

import { h } from '../core/dom.js';
import { count, duration, NONE, number, percent } from '../core/format.js';
import { chart } from '../parts/chart.js';
import { nothing, panel } from '../parts/layout.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {Cost, Report} from '../core/types.js' */
/** @import {Figure} from '../parts/layout.js' */

/**
 * A report that was stored before `practice` existed has only category stacking.
 * @param {Report} report
 * @returns {{name: string, cost?: Cost | null, saved_s?: number | null, field: 'practice_s' | 'category_s'}}
 */
function baseline({ practice, saved_vs_practice_s, category, saved_s }) {
  if (!practice && category) return { name: 'category stacking', cost: category, saved_s, field: 'category_s' };
  return { name: 'yard practice', cost: practice, saved_s: saved_vs_practice_s, field: 'practice_s' };
}

/** @param {Report} report @returns {Figure} */
export function savingFigure(report) {
  const { name, cost, saved_s } = baseline(report);
  const label = `Against ${name}`;
  if (saved_s == null || !cost?.total_s) return { label, value: NONE };
  if (saved_s === 0) return { label, value: 'Level' };
  const [size, isSaving] = [Math.abs(saved_s), saved_s > 0];
  const value = `${percent(size, cost.total_s)} ${isSaving ? 'less' : 'more'}`;
  return { label, value, note: `by ${duration(size)}`, tone: isSaving ? 'good' : 'warn' };
}

/** @param {Cost} cost @returns {string} */
const breakdown = ({ total_s, blocking, gate_bays, loading_bays, waiting_s = 0 }) =>
  `${number(total_s)} s (${count(blocking, 'rehandle')}, ${count(gate_bays + loading_bays, 'bay')}, ` +
  `${duration(waiting_s)} of quay waiting)`;

/** @param {Report} report @param {Cost | null} [other] @returns {string | null} */
function caveatOf({ stale, naming_s }, other) {
  if (!other) return stale ? 'The same trucks are still being played under yard practice.' : null;
  if (naming_s <= 0) return null;
  return `Both include ${duration(naming_s)} for loading the named boxes, where like ones would have done.`;
}

/** @param {Report} report @returns {Tag} */
export function costPanel(report) {
  const [{ arrivals, course, cost }, { name, cost: other, field }] = [report, baseline(report)];
  const title = `Avoidable crane time against ${name}`;
  if (arrivals === 0) return panel(title, null, nothing('The plot begins with the first truck.'));
  const points = [{ arrivals: 0, total_s: 0, practice_s: 0, category_s: 0 }, ...course];
  const most = Math.max(...points.flatMap((point) => [point.total_s, point[field] ?? 0]));
  const summary = `After ${count(arrivals, 'truck')}, ${breakdown(cost)}` +
    (other ? `, against ${breakdown(other)} for ${name}` : '');
  const caveat = caveatOf(report, other);
  return panel(title, null,
    chart(summary, { label: 'Trucks received', most: arrivals }, { label: 'Crane seconds', most }, (x, y) => {
      const own = points.map((point) => `${x(point.arrivals)},${y(point.total_s)}`);
      const rival = points.map((point) => `${x(point.arrivals)},${y(point[field] ?? 0)}`);
      return [
        other && [
          h('polygon.gap', { points: [...own, ...rival.toReversed()].join(' ') }),
          h('polyline.rival', { points: rival.join(' ') }),
        ],
        h('polyline.own', { points: own.join(' ') }),
      ];
    }),
    h('ul.legend.marks',
      h('li', h('span.stroke.own'), h('strong', 'This call'), breakdown(cost)),
      other && h('li', h('span.stroke.rival'), h('strong', `Under ${name}`), breakdown(other))),
    caveat && h('p.muted', caveat));
}
