// Lets the sender say what each column of a list holds.

import { h } from '../core/dom.js';
import { badge, table } from '../parts/layout.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {ColumnOffer, OfferedColumn} from '../core/types.js' */

/** Where a field's own name would mislead. @type {Record<string, string>} */
const LABELS = {
  ignore: 'Not read', auto: 'Leave it to stackplan', reference: 'Booking', port: 'Port of discharge', vgm: 'Verified weight',
  second_port: 'Port where it leaves this ship', size_type: 'Size and type', count: 'Number of boxes',
  container: 'Container number', imo_class: 'IMO class', un_number: 'UN number', direction: 'Kind of move',
  category: 'Import or export', fullness: 'Full or empty', kind: 'Kind of cargo', queue: 'Quay crane', cell: 'Ship’s cell',
};

/** @param {string} field @returns {string} */
const labelOf = (field) => LABELS[field] ?? field[0].toUpperCase() + field.slice(1).replaceAll('_', ' ');

/**
 * @param {ColumnOffer} offer @param {Record<string, string>} chosen By the column's name.
 * @param {(name: string, field: string) => void} choose @param {boolean} isRefused @returns {Child}
 */
export function columnChooser({ columns, fields }, chosen, choose, isRefused) {
  /** @param {OfferedColumn} column @returns {Tag} */
  function menu({ name, field }) {
    const now = Object.hasOwn(chosen, name) && chosen[name] !== 'auto' ? chosen[name] : field ?? 'ignore';
    /** A menu that has been touched follows only an option that is new. @param {string} value @returns {Tag} */
    const option = (value) => h('option', { key: `${value} ${value === now}`, value, selected: value === now }, labelOf(value));
    /** @param {Event} event @returns {void} */
    const onchange = (event) => choose(name, /** @type {HTMLSelectElement} */ (event.target).value);
    return h('select', { 'aria-label': `${name} holds`, onchange }, ['ignore', ...fields, 'auto'].map(option));
  }
  const needsALook = isRefused || Object.keys(chosen).length > 0 || columns.some((column) => column.is_guess);
  return h('details', { open: needsALook },
    h('summary', 'Choose what each column holds'),
    h('p.muted', 'Once the file is applied, your choices hold for every file with the same headers.'),
    table('Choice of columns', columns, [
      { head: 'Header', cell: (column) => column.name },
      { head: 'First values', cell: (column) => column.examples.join(' · '), kind: 'wrap' },
      { head: 'It holds', cell: (column) => [menu(column), ' ', column.is_guess && badge('Guessed', 'warn')] },
    ], (column) => column.name));
}
