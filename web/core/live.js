// Keeps the open view in step with the service, and knows when it is not.

import { ALL, asRefusal, get } from './api.js';
import { naturally } from './labels.js';
import { currentRoute } from './route.js';
import { redraw } from './screen.js';

/** @import {Refusal} from './api.js' */
/** @import {Child} from './dom.js' */
/** @import {Route} from './route.js' */
/** @import {Block, Call, Identity} from './types.js' */

/** @typedef {{me: Identity, blocks: Block[], calls: Call[]}} Terminal What every view may rely on. */
/** @typedef {{title: string, draw: (query: URLSearchParams) => Child}} Page */
/** @typedef {(route: Route, terminal: Terminal) => Promise<Page>} View Fetches what a page shows. */

/** Leaves over a second, of the two that a change may take to show, for fetching it. */
const POLL_MS = 750;
/** An answer that takes this long is no longer live, though it has not failed. */
const OVERDUE_MS = 4000;
/** Enough closed calls to look back on, after the open ones. */
const RECENT_CALLS = 20;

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
/** What the page was last loaded for. */
let loaded = { revision: '', address: '' };
let latestTurn = 0;
let turnsRunning = 0;

/** @param {Block[]} blocks @returns {Promise<Terminal>} */
async function fetchTerminal(blocks) {
  /** @type {[Identity, {calls: Call[]}, {calls: Call[]}]} */
  const [me, open, recent] = await Promise.all([
    get('/whoami'),
    get(`/calls?status=open&limit=${ALL}`),
    get(`/calls?limit=${RECENT_CALLS}`),
  ]);
  open.calls.sort((a, b) => Date.parse(a.departs_at) - Date.parse(b.departs_at));
  const closed = recent.calls.filter((call) => !open.calls.some(({ id }) => id === call.id));
  return { me, blocks: blocks.toSorted((a, b) => naturally(a.id, b.id)), calls: [...open.calls, ...closed] };
}

/** @param {number} turn @returns {Promise<boolean>} Whether there is anything new to draw. */
async function catchUp(turn) {
  const [address, route] = [location.hash, currentRoute()];
  /** @type {[{next: string}, {blocks: Block[]}]} */
  const [feed, { blocks }] = await Promise.all([get('/events?after=latest'), get(`/blocks?limit=${ALL}`)]);
  // A plan can improve with no event, which only its block's version shows.
  const revision = [feed.next, ...blocks.map((block) => block.version)].join();
  const known = revision === loaded.revision && live.terminal;
  if (known && address === loaded.address) return false;
  const terminal = known || (await fetchTerminal(blocks));
  const page = await view(route, terminal);
  if (turn !== latestTurn) return false;
  loaded = { revision, address };
  Object.assign(live, { terminal, page: { ...page, path: route.path } });
  return true;
}

/** Asks the service now. A later call overtakes an earlier one. @returns {Promise<void>} */
export async function refresh() {
  const turn = ++latestTurn;
  const overdue = setTimeout(() => {
    if (turn !== latestTurn) return;
    live.stale ??= 'the service is slow to answer';
    redraw();
  }, OVERDUE_MS);
  turnsRunning += 1;
  try {
    const isNew = (await catchUp(turn)) || live.stale;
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

/** Starts over, as after a change of key. @returns {Promise<void>} */
export function reload() {
  loaded = { revision: '', address: '' };
  return refresh();
}

/** @param {View} anyView Serves every route. @returns {void} */
export function startPolling(anyView) {
  view = anyView;
  refresh();
  setInterval(() => turnsRunning || live.locked || refresh(), POLL_MS);
}
