// Asks for a key, where the service wants one.

import { asRefusal, get, storedKey, storeKey } from '../core/api.js';
import { h } from '../core/dom.js';
import { reload } from '../core/live.js';
import { forgetWrites } from '../core/writes.js';
import { closeDialog } from '../forms/dialog.js';
import { Form, submit } from '../forms/form.js';
import { dismissAll } from '../parts/notice.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {Values} from '../forms/values.js' */

const form = new Form('sign-in', 'Sign in');

/** Nothing that one user has begun or been told may pass to the next. @returns {Promise<void>} */
function changeUser() {
  forgetWrites();
  dismissAll();
  closeDialog();
  return reload();
}

/** @param {Values} values @returns {Promise<void>} */
async function signIn({ key, remember }) {
  storeKey(key, Boolean(remember));
  try {
    await get('GET /whoami');
  } catch (error) {
    storeKey(null);
    asRefusal(error).problem.field = 'key';
    throw error;
  }
  await changeUser();
}

/** @returns {Promise<void>} */
export function signOut() {
  storeKey(null);
  return changeUser();
}

/** @returns {Tag} */
export function keyPrompt() {
  // A header can carry nothing but printable ASCII.
  const props = { pattern: '[ -~]+', mounted: (/** @type {HTMLElement} */ input) => input.focus() };
  return h('div.panel.alone',
    h('h1', 'Enter your key'),
    h('p.muted', storedKey() && !form.busy
      ? 'The key that this browser had is no longer accepted.'
      : 'Its role decides what you may do here.'),
    form.draw([
      form.field({ name: 'key', label: 'Key', type: 'password', required: true, props,
        hint: 'An administrator makes one with stackplan keys create.' }),
      form.field({ name: 'remember', label: 'Remember it on this device', type: 'checkbox' }),
    ], submit('Sign in'), signIn));
}
