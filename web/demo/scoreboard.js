// Each call's rehandles and crane time, beside those of a well-run yard's rule on the same trucks.

import { savingFigure } from '../call/cost.js';
import { aboutReport } from '../core/changes.js';
import { h } from '../core/dom.js';
import { duration, NONE, number } from '../core/format.js';
import { readings } from '../core/live.js';
import { links } from '../core/route.js';
import { link, nothing, panel, table } from '../parts/layout.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {Call, Cost, Report} from '../core/types.js' */

/** @param {Call} call @returns {boolean} */
const hasAllItsBoxes = ({ status, arrived, due, ports }) =>
  ports.length > 0 && (status === 'loaded' || (status === 'open' && arrived > 0 && due === 0));

/** @param {Call[]} all @returns {Tag} */
export function scoreboard(all) {
  const calls = all.filter(hasAllItsBoxes).toSorted((a, b) => Date.parse(a.departs_at) - Date.parse(b.departs_at));
  const rows = calls.flatMap((call) => {
    const report = readings.readAside('GET /calls/{call}/report', aboutReport(call));
    return report ? [{ call, report }] : [];
  });
  /** @param {Report} report @param {(cost: Cost) => string} figure @returns {Child} */
  const pair = ({ cost, practice }, figure) => [h('strong', figure(cost)), ' against ', practice ? figure(practice) : NONE];
  return panel('Against a well-run yard, on the same trucks', null,
    rows.length === 0 ? nothing(calls.length > 0 ? 'Working it out…' : 'Press Play. A ship is compared once all its boxes have come.') : table('Comparison', rows, [
      { head: 'Vessel', cell: ({ call }) => link(links.call(call.id), call.vessel) },
      { head: 'Boxes', cell: ({ call, report }) => `${number(report.boxes)} ${call.status === 'loaded' ? 'loaded' : 'in the yard'}` },
      { head: 'Rehandles', cell: ({ report }) => pair(report, (cost) => number(cost.blocking)) },
      { head: 'Avoidable crane time', cell: ({ report }) => pair(report, (cost) => duration(cost.total_s)) },
      { head: 'Difference', cell: ({ report }) => {
        const { value, tone } = savingFigure(report);
        return h('strong', { class: tone }, value);
      } },
    ], ({ call }) => call.id),
    h('p.muted', 'Rehandles, crane travel and quay waiting, with loading time counted double. The two lifts that ' +
      'every box needs are left out. A ship that has not loaded is priced as if it did now.'));
}
