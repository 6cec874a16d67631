// Starts the dashboard, and chooses the view for each address.

import { asRefusal } from './core/api.js';
import { h } from './core/dom.js';
import { sentence } from './core/format.js';
import { refresh, startPolling } from './core/live.js';
import { currentRoute, links } from './core/route.js';
import { redraw, show } from './core/screen.js';
import { link } from './parts/layout.js';
import { focusMain, shell } from './shell.js';
import { blockView } from './views/block.js';
import { callView } from './views/call.js';
import { containerView } from './views/container.js';
import { craneView } from './views/crane.js';
import { filesView } from './views/files.js';
import { gateView } from './views/gate.js';
import { overview } from './views/overview.js';
import { searchView } from './views/search.js';
import { workListView } from './views/work-list.js';

/** @import {Page, View} from './core/live.js' */

/** A held arrow key changes the address many times a second, and only the last needs its data. */
const SETTLE_MS = 60;
/** Refusals that asking again will not mend. Any other means that the picture is stale. */
const LASTING = [400, 404, 409, 422];

/** @type {[RegExp, View][]} */
const VIEWS = [
  [/^$/, overview],
  [/^blocks\/[^/]+$/, blockView],
  [/^blocks\/[^/]+\/crane$/, craneView],
  [/^calls\/[^/]+$/, callView],
  [/^calls\/[^/]+\/work-list$/, workListView],
  [/^containers\/[^/]+$/, containerView],
  [/^gate$/, gateView],
  [/^files$/, filesView],
  [/^search$/, searchView],
];

/** @param {string} why @returns {Page} */
function deadEnd(why) {
  const title = 'Nothing to show';
  const back = link(links.overview, 'Go to the overview');
  return { title, draw: () => h('div.panel.alone', h('h1', title), h('p', sentence(why)), back) };
}

/** @type {View} */
async function anyView(route, terminal) {
  const view = VIEWS.find(([pattern]) => pattern.test(route.path))?.[1];
  if (!view) return deadEnd('the dashboard has no such view');
  try {
    return await view(route, terminal);
  } catch (error) {
    const { status, message } = asRefusal(error);
    if (LASTING.includes(status)) return deadEnd(message);
    throw error;
  }
}

let { path } = currentRoute();
let settling = 0;

addEventListener('hashchange', () => {
  const isNewView = currentRoute().path !== path;
  ({ path } = currentRoute());
  redraw();
  if (isNewView) {
    scrollTo(0, 0);
    focusMain();
  }
  clearTimeout(settling);
  settling = setTimeout(refresh, isNewView ? 0 : SETTLE_MS);
});

addEventListener('keydown', (event) => {
  if (event.key !== '/' || /** @type {Element} */ (event.target).matches('input, textarea, select')) return;
  event.preventDefault();
  const search = /** @type {HTMLInputElement | null} */ (document.getElementById('search'));
  search?.focus();
  search?.select();
});

show(shell);
startPolling(anyView);
