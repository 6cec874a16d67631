// Forms whose fields are named as the API names them, so that a refusal appears beside the field at fault.

import { asRefusal } from '../core/api.js';
import { h } from '../core/dom.js';
import { sentence } from '../core/format.js';
import { redraw } from '../core/screen.js';
import { notifyFailure } from '../parts/notice.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {Problem} from '../core/types.js' */
/** @import {Values} from './values.js' */

/**
 * @typedef {object} Field
 * @property {string} name
 * @property {string} label
 * @property {string} [hint]
 * @property {string} [type] An input's type, or `textarea`. A field with `options` is a menu.
 * @property {string | number | null} [value] What it holds at first.
 * @property {[value: string, label: string][]} [options]
 * @property {boolean} [checked] Whether a checkbox is ticked at first.
 * @property {boolean} [required]
 * @property {boolean} [wide]
 * @property {Record<string, unknown>} [props] Further attributes of the control.
 */

/** @param {Problem | null} problem @param {string} name @returns {boolean} */
function blames(problem, name) {
  const field = problem?.field ?? '';
  return field === name || field.startsWith(`${name}[`) || field.startsWith(`${name}.`);
}

/** @param {HTMLFormElement} element @param {HTMLElement | null} [submitter] @returns {Values} */
export function valuesIn(element, submitter) {
  const entries = [...new FormData(element, submitter)].map(([name, value]) => [name, String(value).trim()]);
  return Object.fromEntries(entries.filter(([, value]) => value));
}

/** @param {Event} event @param {string} name @returns {HTMLInputElement} Another control of the same form. */
export const beside = (event, name) =>
  /** @type {HTMLInputElement} */ (/** @type {HTMLInputElement} */ (event.target).form?.elements.namedItem(name));

export class Form {
  /** @param {string} id Unique in the page. @param {string} subject What it does, for a failure after it has been left. */
  constructor(id, subject) {
    this.id = id;
    this.subject = subject;
    this.busy = false;
    /** @type {Problem | null} */
    this.problem = null;
    this.isProblemBesideField = false;
  }

  /** @param {Field} field @returns {Tag} */
  field({ name, label, hint, type = 'text', value, options, checked, required, wide, props }) {
    const id = `${this.id}-${name}`;
    const error = this.problem && blames(this.problem, name) && sentence(this.problem.detail);
    const notes = [error && `${id}-error`, hint && `${id}-hint`].filter(Boolean).join(' ') || null;
    const shared = { id, name, required, 'aria-invalid': Boolean(error), 'aria-describedby': notes, ...props };
    const choices = options?.map(([key, text]) => h('option', { key, value: key, selected: key === value }, text));
    let control = h('input', { type, value, checked, autocomplete: 'off', spellcheck: 'false', ...shared });
    if (choices) control = h('select', shared, choices);
    if (type === 'textarea') control = h('textarea', { rows: 4, spellcheck: 'false', ...shared }, value);
    return h('div.field', { key: name, class: [wide && 'wide', type === 'checkbox' && 'tick'] },
      h('label', { for: id }, label),
      control,
      error && h('p.error', { id: `${id}-error` }, error),
      hint && h('p.hint', { id: `${id}-hint` }, hint));
  }

  /** @param {Field[]} fields @returns {Tag} */
  fields(fields) {
    return h('div.fields', fields.map((field) => this.field(field)));
  }

  /**
   * @param {Child} body @param {Child} buttons
   * @param {(values: Values, element: HTMLFormElement) => Promise<unknown>} action
   * @returns {Tag}
   */
  draw(body, buttons, action) {
    /** @param {SubmitEvent} event @returns {void} */
    const onsubmit = (event) => {
      event.preventDefault();
      const element = /** @type {HTMLFormElement} */ (event.currentTarget);
      const values = valuesIn(element, event.submitter);
      if (!this.busy) this.#run(element, () => action(values, element));
    };
    return h('form', { id: this.id, onsubmit, 'aria-busy': this.busy },
      body,
      this.problem && !this.isProblemBesideField && h('p.error', { role: 'alert' }, sentence(this.problem.detail)),
      h('div.actions', buttons, this.busy && h('span.muted', 'Working…')));
  }

  /** @param {HTMLFormElement} element @param {() => Promise<unknown>} action @returns {Promise<void>} */
  async #run(element, action) {
    Object.assign(this, { busy: true, problem: null });
    redraw();
    let culprit;
    try {
      await action();
    } catch (error) {
      if (!element.isConnected) return notifyFailure(`“${this.subject}” has failed`, asRefusal(error));
      this.problem = asRefusal(error).problem;
      const controls = /** @type {HTMLInputElement[]} */ ([...element.elements]);
      culprit = controls.find((control) => control.name && blames(this.problem, control.name));
      this.isProblemBesideField = Boolean(culprit);
    } finally {
      this.busy = false;
      redraw();
    }
    culprit?.closest('details')?.setAttribute('open', '');
    culprit?.focus();
  }
}

/** @param {string} label @param {string} [kind] @returns {Tag} */
export const submit = (label, kind = 'primary') => h('button.button', { type: 'submit', class: kind }, label);

/** A second way to send a form, which its action sees as `preview`. @param {string} label @returns {Tag} */
export const submitPreview = (label) => h('button.button', { type: 'submit', name: 'preview', value: 'yes' }, label);
