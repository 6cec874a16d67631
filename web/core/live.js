// Keeps the open view in step with the service, and knows when it is not.

import { ALL, asRefusal, get } from './api.js';
import { OF_LISTS, OF_PAGES } from './changes.js';
import { naturally } from './labels.js';
import { Readings } from './readings.js';
import { currentRoute } from './route.js';
import { redraw } from './screen.js';

/** @import {Refusal} from './api.js' */
/** @import {Child} from './dom.js' */
/** @import {Route} from './route.js' */
/** @import {Block, Call, Identity} from './types.js' */

/**
 * @typedef {{me: Identity, blocks: Block[], calls: Call[]}} Terminal What every view has. The blocks' and calls'
 *   settings are live, but not their counts of boxes.
 */
/** @typedef {{title: string, draw: (query: URLSearchParams) => Child}} Page */
/** @typedef {(route: Route, terminal: Terminal) => Promise<Page>} View Fetches what a page shows. */

/** Leaves over a second, of the two that a change may take to show, for fetching it. */
const POLL_MS = 750;
/** An answer that takes this long is no longer live, though it has not failed. */
const OVERDUE_MS = 4000;
/** Enough closed calls to look back on, after the open ones. */
const RECENT_CALLS = 20;
/** After more events than this, reading the page afresh is cheaper than going through them. */
const MOST_EVENTS = 200;

export const live = {
  terminal: /** @type {Terminal | null} */ (null),
  page: /** @type {(Page & {path: string}) | null} */ (null),
  /** Why the service wants a key, if it does. */
  locked: /** @type {Refusal | null} */ (null),
  /** Why the screen may be out of date, if it may. */
  stale: /** @type {string | null} */ (null),
  confirmedAt: /** @type {Date | null} */ (null),
};

/** @type {View} */
let view;
const lists = new Readings(OF_LISTS);
/** What views read through. */
export const readings = new Readings(OF_PAGES);
/** The address that the page was last loaded for, and the last event that has been heard. */
let loaded = '-';
let cursor = 'latest';
let latestTurn = 0;
let turnsRunning = 0;

/** @param {Readings} source @returns {Promise<Block[]>} */
export async function readBlocks(source) {
  const { blocks } = await source.read('GET /blocks', { limit: ALL });
  return blocks.toSorted((a, b) => naturally(a.id, b.id));
}

/** @param {Readings} source @returns {Promise<Call[]>} The open ones as they depart, and then the latest others. */
export async function readCalls(source) {
  const [open, recent] = await Promise.all([
    source.read('GET /calls', { status: 'open', limit: ALL }),
    source.read('GET /calls', { limit: RECENT_CALLS }),
  ]);
  const closed = recent.calls.filter((call) => !open.calls.some(({ id }) => id === call.id));
  return [...open.calls.toSorted((a, b) => Date.parse(a.departs_at) - Date.parse(b.departs_at)), ...closed];
}

/** @param {boolean} isUrgent @returns {Promise<void>} */
async function hearEvents(isUrgent) {
  const { events, next, warnings = [] } = await get('GET /events', { after: cursor, limit: MOST_EVENTS });
  const hasMissedSome = events.length === MOST_EVENTS || warnings.length > 0;
  cursor = hasMissedSome ? (await get('GET /events', { after: 'latest' })).next : next;
  for (const source of [lists, readings]) source.hear(hasMissedSome ? null : events, isUrgent);
}

/** @param {number} turn @param {boolean} isUrgent @returns {Promise<boolean>} Whether there is anything new to draw. */
async function catchUp(turn, isUrgent) {
  const address = location.hash;
  const route = currentRoute();
  await hearEvents(isUrgent);
  if (turn !== latestTurn || (address === loaded && !lists.hasNews && !readings.hasNews)) return false;
  // Until a turn gets to its end, the page lacks what this one has read.
  loaded = '-';
  const [me, blocks, calls] = await Promise.all([lists.read('GET /whoami'), readBlocks(lists), readCalls(lists)]);
  const terminal = { me, blocks, calls };
  const page = await view(route, terminal);
  if (turn !== latestTurn) return false;
  loaded = address;
  readings.sweep();
  Object.assign(live, { terminal, page: { ...page, path: route.path } });
  return true;
}

/**
 * Asks the service now. A later call overtakes an earlier one.
 * @param {boolean} isUrgent Whether even what is dear to make must be fresh. @returns {Promise<void>}
 */
async function update(isUrgent) {
  const turn = ++latestTurn;
  const overdue = setTimeout(() => {
    if (turn !== latestTurn) return;
    live.stale ??= 'the service is slow to answer';
    redraw();
  }, OVERDUE_MS);
  turnsRunning += 1;
  try {
    const isNew = (await catchUp(turn, isUrgent)) || live.stale;
    if (turn !== latestTurn) return;
    Object.assign(live, { locked: null, stale: null, confirmedAt: new Date() });
    if (isNew) redraw();
  } catch (error) {
    const refusal = asRefusal(error);
    if (turn !== latestTurn) return;
    if (refusal.status === 401) Object.assign(live, { locked: refusal, terminal: null, page: null, stale: null });
    else live.stale = refusal.message;
    redraw();
  } finally {
    turnsRunning -= 1;
    clearTimeout(overdue);
  }
}

/** After the user has changed something, or gone elsewhere. @returns {Promise<void>} */
export const refresh = () => update(true);

/** Starts over, as after a change of key. @returns {Promise<void>} */
export function reload() {
  lists.clear();
  readings.clear();
  loaded = '-';
  cursor = 'latest';
  return refresh();
}

/** @param {View} anyView Serves every route. @returns {void} */
export function startPolling(anyView) {
  view = anyView;
  refresh();
  setInterval(() => turnsRunning || live.locked || update(false), POLL_MS);
}
