// Says what an action did, with any warnings that the service added.

import { asRefusal } from '../core/api.js';
import { h } from '../core/dom.js';
import { sentence } from '../core/format.js';
import { redraw } from '../core/screen.js';
import { button, warnings } from './layout.js';

/** @import {Tag} from '../core/dom.js' */

/** Plain good news goes by itself. Anything with a warning stays until it is dismissed. */
const GOOD_NEWS_MS = 6000;

/** @type {{text: string, remarks: string[]} | null} */
let notice = null;
let timer = 0;

/** @returns {void} */
function dismiss() {
  notice = null;
  redraw();
}

/** @param {string} text @param {string[]} [remarks] @returns {void} */
export function notify(text, remarks = []) {
  notice = { text, remarks };
  clearTimeout(timer);
  if (remarks.length === 0) timer = setTimeout(dismiss, GOOD_NEWS_MS);
  redraw();
}

/**
 * Runs an action that has no form in which to show a refusal.
 * @param {string} failure @param {() => Promise<unknown>} action @returns {Promise<void>}
 */
export async function attempt(failure, action) {
  try {
    await action();
  } catch (error) {
    notify(failure, [asRefusal(error).message]);
  }
}

/** @returns {Tag} */
export function noticeArea() {
  return h('div.notices', { role: 'status' }, notice &&
    h('div.notice', h('div', h('p', sentence(notice.text)), warnings(notice.remarks)), button('Dismiss', dismiss)));
}
