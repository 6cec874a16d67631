// Each call's rehandles and crane time, beside those of a well-run yard's rule on the same trucks.

import { asRefusal, get, url } from '../core/api.js';
import { h } from '../core/dom.js';
import { duration, NONE, number } from '../core/format.js';
import { links } from '../core/route.js';
import { redraw } from '../core/screen.js';
import { savingFigure } from '../call/cost.js';
import { link, nothing, panel, table } from '../parts/layout.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {Call, Cost, Report} from '../core/types.js' */

/** A report replays its whole call, so it is fetched apart from the page, and not for each truck. */
const PAUSE_MS = 2500;

/** By call, each with the state that it is of. @type {Map<string, {state: string, report: Report | null}>} */
const known = new Map();
let isFetching = false;

/** @param {Call} call @returns {string} */
const stateOf = ({ status, arrived, loading }) => `${status} ${arrived} ${Boolean(loading)}`;

/** @param {Call[]} calls @returns {Promise<void>} */
async function catchUp(calls) {
  const stale = calls.filter((call) => known.get(call.id)?.state !== stateOf(call));
  if (isFetching || stale.length === 0) return;
  isFetching = true;
  for (const call of stale) {
    // A refusal shows in the page's own banner. The next round asks again.
    const report = await get(url`/calls/${call.id}/report`).catch((error) => void asRefusal(error));
    if (report) known.set(call.id, { state: stateOf(call), report });
  }
  redraw();
  setTimeout(() => {
    isFetching = false;
    redraw();
  }, PAUSE_MS);
}

/** @param {Call[]} all @returns {Tag} */
export function scoreboard(all) {
  const calls = all.filter((call) => call.status === 'loaded' || (call.status === 'open' && call.arrived > 0 && call.due === 0)).toSorted((a, b) =>
    Date.parse(a.departs_at) - Date.parse(b.departs_at));
  catchUp(calls);
  const rows = calls.flatMap((call) => {
    const report = known.get(call.id)?.report;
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
