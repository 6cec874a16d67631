// Says what an action did, with any warnings that the service added.

import { asRefusal } from '../core/api.js';
import { h } from '../core/dom.js';
import { sentence } from '../core/format.js';
import { redraw } from '../core/screen.js';
import { button, warnings } from './layout.js';

/** @import {Refusal} from '../core/api.js' */
/** @import {Tag} from '../core/dom.js' */

/** @typedef {{text: string, remarks: string[]}} Notice */

/** Plain good news goes by itself. Anything with a warning stays until it is dismissed. */
const GOOD_NEWS_MS = 6000;

/** @type {Notice[]} */
let notices = [];

/** @param {Notice} notice @returns {void} */
function dismiss(notice) {
  notices = notices.filter((other) => other !== notice);
  redraw();
}

/** @returns {void} */
export function dismissAll() {
  notices = [];
}

/** @param {string} text @param {string[]} [remarks] @returns {void} */
export function notify(text, remarks = []) {
  const notice = { text, remarks };
  notices = [...notices.filter((other) => other.remarks.length > 0 && other.text !== text), notice];
  if (remarks.length === 0) setTimeout(() => dismiss(notice), GOOD_NEWS_MS);
  redraw();
}

/** @param {string} failure What to say if nothing was changed. @param {Refusal} refusal @returns {void} */
export function notifyFailure(failure, refusal) {
  notify(refusal.isInDoubt ? 'No answer has come' : failure, [refusal.message]);
}

/**
 * Runs an action that has no form in which to show a refusal.
 * @param {string} failure @param {() => Promise<unknown>} action @returns {Promise<void>}
 */
export async function attempt(failure, action) {
  try {
    await action();
  } catch (error) {
    notifyFailure(failure, asRefusal(error));
  }
}

/** @returns {Tag} */
export function noticeArea() {
  return h('div.notices', { role: 'status' }, notices.map((notice) =>
    h('div.notice', { key: notice.text },
      h('div', h('p', sentence(notice.text)), warnings(notice.remarks)),
      button('Dismiss', () => dismiss(notice)))));
}
