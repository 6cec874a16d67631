// Chooses the view for each address.

import { asRefusal } from '../core/api.js';
import { h } from '../core/dom.js';
import { sentence } from '../core/format.js';
import { LASTING } from '../core/readings.js';
import { links } from '../core/route.js';
import { link } from '../parts/layout.js';
import { blockView } from './block.js';
import { callView } from './call.js';
import { containerView } from './container.js';
import { craneView, namedCraneView } from './crane.js';
import { dischargeView } from './discharge.js';
import { filesView } from './files.js';
import { gateView } from './gate.js';
import { outlookView } from './outlook.js';
import { overview } from './overview.js';
import { pickupsView } from './pickups.js';
import { reportView } from './report.js';
import { searchView } from './search.js';
import { workListView } from './work-list.js';

/** @import {Page, View} from '../core/live.js' */

/** @type {[RegExp, View][]} */
const VIEWS = [
  [/^$/, overview],
  [/^blocks\/[^/]+$/, blockView],
  [/^blocks\/[^/]+\/crane$/, craneView],
  [/^calls\/[^/]+$/, callView],
  [/^calls\/[^/]+\/work-list$/, workListView],
  [/^calls\/[^/]+\/discharge$/, dischargeView],
  [/^containers\/[^/]+$/, containerView],
  [/^cranes\/[^/]+$/, namedCraneView],
  [/^gate$/, gateView],
  [/^gate\/pickups$/, pickupsView],
  [/^files$/, filesView],
  [/^outlook$/, outlookView],
  [/^report$/, reportView],
  [/^search$/, searchView],
];

/** @param {string} why @returns {Page} */
function deadEnd(why) {
  const title = 'Nothing to show';
  const back = link(links.overview, 'Go to the overview');
  return { title, draw: () => h('div.panel.alone', h('h1', title), h('p', sentence(why)), back) };
}

/** @type {View} */
export async function anyView(route, terminal) {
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
