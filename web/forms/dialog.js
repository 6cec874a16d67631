// One modal form at a time. Its fields are fixed when it opens, so updates behind it cannot disturb them.

import { h } from '../core/dom.js';
import { refresh } from '../core/live.js';
import { redraw } from '../core/screen.js';
import { button } from '../parts/layout.js';
import { Form, submit } from './form.js';

/** @import {Child} from '../core/dom.js' */
/** @import {Field} from './form.js' */
/** @import {Values} from './values.js' */

/**
 * @typedef {{title: string, text?: string, fields?: Field[], more?: Record<string, Field[]>, verb: string,
 *   isFinal?: boolean, action: (values: Values) => Promise<unknown>}} Dialog `more` are fields that are folded away
 *   under their headings. `isFinal` marks an action that cannot be undone.
 */

/** @type {(Dialog & {form: Form}) | null} */
let current = null;
let opened = 0;

/** @param {Dialog} dialog @returns {void} */
export function openDialog(dialog) {
  current = { ...dialog, form: new Form(`dialog-${++opened}`) };
  redraw();
}

/** @returns {Child} */
export function dialogArea() {
  if (!current) return null;
  const { title, text, fields, more = {}, verb, isFinal, action, form } = current;
  /** Closing it natively gives the focus back to the button that opened it. @returns {void} */
  const close = () => document.getElementById(form.id)?.closest('dialog')?.close();
  /** @returns {void} */
  const onclose = () => {
    if (current?.form === form) current = null;
    redraw();
  };
  /** @param {HTMLDialogElement} element @returns {void} */
  const mounted = (element) => element.showModal();
  return h('dialog', { key: form.id, 'aria-labelledby': 'dialog-title', onclose, mounted },
    h('h2', { id: 'dialog-title' }, title),
    text && h('p.muted', text),
    form.draw(
      [fields && form.fields(fields),
        Object.entries(more).map(([heading, folded]) => h('details', h('summary', heading), form.fields(folded)))],
      [button(isFinal ? 'Go back' : 'Cancel', close), submit(verb, isFinal ? 'danger' : 'primary')],
      async (values) => {
        await action(values);
        close();
        await refresh();
      }));
}
