// The pieces that every view is made of.

import { h } from '../core/dom.js';
import { sentence } from '../core/format.js';

/** @import {Child, Tag} from '../core/dom.js' */

/** @param {Child} title @param {Child} subtitle @param {...Child} actions @returns {Tag} */
export function heading(title, subtitle, ...actions) {
  return h('div.heading', h('div', h('h1', title), h('p.muted', subtitle)), h('div.actions', actions));
}

/** @param {string} title @param {Child} aside What stands beside the title. @param {...Child} body @returns {Tag} */
export function panel(title, aside, ...body) {
  return h('section.panel', h('div.panel-head', h('h2', title), aside), body);
}

/** @param {Child} label @param {() => unknown} onclick @param {string} [kind] @returns {Tag} */
export function button(label, onclick, kind) {
  return h('button.button', { type: 'button', class: kind, onclick }, label);
}

/** A small button in a table's row. @param {string} label @param {string} row What it acts on. @param {() => unknown} onclick @returns {Tag} */
export function rowButton(label, row, onclick) {
  return h('button.button.small', { type: 'button', 'aria-label': `${label} ${row}`, onclick }, label);
}

/** @param {string} href @param {Child} label @returns {Tag} */
export const link = (href, label) => h('a', { href }, label);

/** @param {Child} text @returns {Tag} */
export const nothing = (text) => h('p.nothing', text);

/**
 * Names a button's picture for a screen reader. Hidden text would do the same, but must be laid out.
 * @param {string} text @returns {Tag}
 */
export const spoken = (text) => h('span.spoken', { role: 'img', 'aria-label': text });

/** @param {Child} text @param {'good' | 'warn' | 'bad'} [tone] @returns {Tag} */
export const badge = (text, tone) => h('span.badge', { class: tone }, text);

/** @typedef {{label: string, value: Child, note?: Child, tone?: 'good' | 'warn' | false}} Figure */

/** @param {Figure[]} items @returns {Tag} */
export function figures(items) {
  return h('dl.figures', items.map(({ label, value, note, tone }) =>
    h('div', h('dt', label), h('dd', h('strong', { class: tone }, value), ' ', h('span.muted', note)))));
}

/** @param {[string, Child][]} items Those with no value are left out. @returns {Tag} */
export function facts(items) {
  return h('dl.facts', items.map(([label, value]) => Boolean(value) && h('div', h('dt', label), h('dd', value))));
}

/** Only a picture: the figure must stand beside it. @param {number} part @param {number} whole @returns {Tag} */
export function meter(part, whole) {
  return h('span.meter', { vars: { share: Math.min(1, part / Math.max(1, whole)) } });
}

/** @param {string[]} texts @returns {Child} */
export function warnings(texts) {
  return texts.length > 0 && h('ul.warnings', [...new Set(texts)].map((text) => h('li', sentence(text))));
}

/**
 * @template Row
 * @typedef {{head: string, cell: (row: Row, index: number) => Child, kind?: 'number' | 'wrap' | 'screen-only',
 *   onsort?: () => void, sorted?: 'ascending' | 'descending'}} Column
 */

/**
 * @template Row
 * @param {string} label @param {Row[]} rows @param {Column<Row>[]} columns
 * @param {(row: Row) => string} [key] Keeps a row's focus when others come before it.
 * @returns {Tag}
 */
export function table(label, rows, columns, key) {
  return h('div.scroller', { role: 'group', 'aria-label': label, tabindex: 0 },
    h('table',
      h('thead', h('tr', columns.map(({ head, kind, onsort, sorted }) =>
        h('th', { scope: 'col', class: kind, 'aria-sort': sorted },
          onsort ? h('button.sort', { type: 'button', onclick: onsort }, head) : head)))),
      h('tbody', rows.map((row, index) =>
        h('tr', { key: key?.(row) }, columns.map(({ cell, kind }) => h('td', { class: kind }, cell(row, index))))))));
}

/** @param {Child[]} items @returns {Child} */
export const commas = (items) => items.map((item, index) => [index > 0 && ', ', item]);
