// One modal form at a time. Its fields are fixed when it opens, so updates behind it cannot disturb them.

import { h } from '../core/dom.js';
import { refresh } from '../core/live.js';
import { redraw } from '../core/screen.js';
import { button } from '../parts/layout.js';
import { Form, submit, valuesIn } from './form.js';

/** @import {Child} from '../core/dom.js' */
/** @import {Field} from './form.js' */
/** @import {Values} from './values.js' */

/**
 * @typedef {object} Dialog
 * @property {string} title
 * @property {Child} [text]
 * @property {Field[]} [fields]
 * @property {Record<string, Field[]>} [more] Fields that are folded away under their headings.
 * @property {string} verb
 * @property {boolean} [isFinal] It cannot be undone.
 * @property {(values: Values, initial: Values) => Promise<string | void>} action It may give an address to go to.
 */

/** @type {(Dialog & {form: Form, initial: Values}) | null} */
let current = null;
let opened = 0;

/** @param {Dialog} dialog @returns {void} */
export function openDialog(dialog) {
  current = { ...dialog, form: new Form(`dialog-${++opened}`, dialog.title), initial: {} };
  redraw();
}

/** @returns {void} */
export function closeDialog() {
  // Closing it natively gives the focus back to the button that opened it.
  document.querySelector('dialog')?.close();
  current = null;
  redraw();
}

/** @returns {Child} */
export function dialogArea() {
  if (!current) return null;
  const own = current;
  const { title, text, fields, more = {}, verb, isFinal, action, form } = own;
  /** @param {HTMLDialogElement} element @returns {void} */
  const mounted = (element) => {
    own.initial = valuesIn(/** @type {HTMLFormElement} */ (element.querySelector('form')));
    element.showModal();
  };
  /** @param {Values} values @returns {Promise<void>} */
  const save = async (values) => {
    const address = await action(values, own.initial);
    if (current === own) {
      closeDialog();
      if (address) location.hash = address;
    }
    await refresh();
  };
  return h('dialog', { key: form.id, 'aria-labelledby': 'dialog-title', onclose: () => current === own && closeDialog(), mounted },
    h('h2', { id: 'dialog-title' }, title),
    text && h('p.muted', text),
    form.draw(
      [fields && form.fields(fields),
        Object.entries(more).map(([heading, folded]) => h('details', h('summary', heading), form.fields(folded)))],
      [button(isFinal ? 'Go back' : 'Cancel', closeDialog), submit(verb, isFinal ? 'danger' : 'primary')],
      save));
}
