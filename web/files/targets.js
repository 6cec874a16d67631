// Where a file can be sent.

import { url } from '../core/api.js';
import { may } from '../core/roles.js';
import { links } from '../core/route.js';

/** @import {Terminal} from '../core/live.js' */

/**
 * @typedef {{path: string, label: string, result: string, hints: string[], method?: string, voyage?: string}} Target
 *   `result` is the view that shows its effect, `hints` are the fields that apply to it, and a stow plan has a `voyage`.
 */

/** @type {Target} */
const EDI = { path: '/edi', label: 'EDIFACT messages, for any call', result: links.overview, hints: ['time_zone', 'include'] };
const OF_LISTS = ['time_zone', 'date_order', 'sheet'];
/** @type {Target} */
const MOVES = { path: '/moves', label: 'Moves that another system has made', result: links.report(), hints: OF_LISTS };
/** Enough of an interchange to hold its first message's type and voyage. */
const HEAD_BYTES = 2048;

/** @param {Terminal} terminal @returns {Target[]} */
export function targetsIn({ me, blocks, calls }) {
  if (!may(me, 'planner')) return [EDI, MOVES];
  const open = calls.filter((call) => call.status === 'open');
  const loading = open.filter((call) => call.ports.length > 0);
  const services = new Set(calls.flatMap((call) => call.service ?? []));
  return [
    ...loading.map(({ id, vessel }) =>
      ({ path: url`/calls/${id}/bookings`, label: `Bookings of ${id} ${vessel}`, result: links.call(id), hints: [...OF_LISTS, 'include'] })),
    EDI,
    ...loading.map(({ id, vessel, voyage }) => ({
      path: url`/calls/${id}/stow-plan`, label: `Stow plan of ${id} ${vessel}`, result: links.workList(id),
      hints: [...OF_LISTS, 'include', 'step_s', 'swap_like_boxes'], method: 'PUT', voyage,
    })),
    ...open.map(({ id, vessel }) => ({
      path: url`/calls/${id}/discharge-list`, label: `Discharge list of ${id} ${vessel}`, result: links.discharge(id),
      hints: ['sheet'], method: 'PUT',
    })),
    MOVES,
    { path: '/stock', label: 'Stock of the whole yard', result: links.overview, hints: [...OF_LISTS, 'include', 'replace'] },
    ...blocks.map(({ id }) =>
      ({ path: url`/blocks/${id}/stock`, label: `Stock in block ${id}`, result: links.block(id), hints: [...OF_LISTS, 'include', 'replace'] })),
    ...[...services].map((id) =>
      ({ path: url`/services/${id}/history`, label: `Past arrivals of service ${id}`, result: links.overview, hints: OF_LISTS })),
  ];
}

/**
 * The path that a file's content calls for. A ship's plan goes to the stow plan that is chosen, or else to that of its
 * voyage.
 * @param {Blob} bytes @param {Target[]} targets @param {string} chosen @returns {Promise<string>}
 */
export async function pathFor(bytes, targets, chosen) {
  const head = (await bytes.slice(0, HEAD_BYTES).text()).replace(/[\r\n]/g, '');
  if (!/^\s*(UNA\W|UN[BH]\+)/.test(head)) return chosen;
  if (chosen.endsWith('/discharge-list') && /\W(BAPLIE|COPRAR)\W/.test(head)) return chosen;
  const plans = targets.filter(({ voyage }) => voyage !== undefined && /\W(BAPLIE|MOVINS)\W/.test(head));
  const sailing = plans.filter(({ voyage }) => head.includes(`TDT+20+${voyage}+`));
  return (plans.find(({ path }) => path === chosen) ?? (sailing.length === 1 ? sailing[0] : EDI)).path;
}

/** @param {URLSearchParams} query @returns {string | null} */
export function wantedIn(query) {
  const call = query.get('call');
  const plan = query.get('plan');
  const list = query.get('list');
  if (list) return url`/calls/${list}/discharge-list`;
  return plan ? url`/calls/${plan}/stow-plan` : call && url`/calls/${call}/bookings`;
}
