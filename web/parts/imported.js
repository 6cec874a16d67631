// What a file would change or has changed, and how the service read it.

import { bookingsTable } from '../call/bookings.js';
import { h } from '../core/dom.js';
import { count, NONE, number, sentence } from '../core/format.js';
import { sizeOf, swapSaving } from '../loading/size.js';
import { badge, commas, figures, table, warnings } from './layout.js';

/** @import {Child} from '../core/dom.js' */
/** @import {Imported, Message, Problem, Reading} from '../core/types.js' */
/** @import {Column} from './layout.js' */

/** A file can have tens of thousands of messages or faults. */
const MOST_ROWS = 500;
/** @type {Record<string, 'good' | 'warn' | 'bad' | undefined>} */
const OUTCOMES = { applied: 'good', unchanged: undefined, skipped: 'warn', failed: 'bad' };

/** @param {unknown[]} rows @returns {Child} */
const cutNote = (rows) =>
  rows.length > MOST_ROWS && h('p.muted', `${number(MOST_ROWS)} of ${number(rows.length)} are shown.`);

/** @param {Reading} reading @returns {Child} */
function howRead({ format, encoding, sheets }) {
  return sheets.map(({ name, rows, header_row, columns, ignored_columns, skipped_rows }) => [
    h('h3', name ? `How sheet ${name} was read` : 'How it was read'),
    h('p.muted', [format.toUpperCase(), encoding, `header in row ${header_row}`, count(rows, 'row')]
      .filter(Boolean).join(' · ')),
    table('Columns', columns, [
      { head: 'Column', cell: (column) => column.column },
      { head: 'Header', cell: (column) => column.header },
      { head: 'Taken as', cell: (column) => column.field.replaceAll('_', ' ') },
      { head: 'Read as', cell: (column) => column.read_as, kind: 'wrap' },
    ]),
    ignored_columns.length > 0 && h('p', `Columns left out: ${ignored_columns.join(', ')}.`),
    skipped_rows.length > 0 && h('p', 'Rows left out: ',
      commas(skipped_rows.slice(0, MOST_ROWS).map(({ row, reason }) => `${row} (${reason})`)), '.'),
    cutNote(skipped_rows),
  ]);
}

/** @param {Message[]} messages @param {boolean} isDryRun @returns {Child} */
function outcomes(messages, isDryRun) {
  /** @param {string} outcome @returns {string} */
  const word = (outcome) =>
    (isDryRun && outcome === 'applied' ? 'To apply' : outcome[0].toUpperCase() + outcome.slice(1));
  const failedFirst = messages.toSorted((a, b) => Number(b.outcome === 'failed') - Number(a.outcome === 'failed'));
  return [
    figures(Object.keys(OUTCOMES).map((outcome) =>
      ({ label: word(outcome), value: number(messages.filter((message) => message.outcome === outcome).length) }))),
    table('Messages', failedFirst.slice(0, MOST_ROWS), [
      { head: 'Message', cell: (message) => message.index, kind: 'number' },
      { head: 'Type', cell: (message) => message.type },
      { head: 'Reference', cell: (message) => message.reference ?? NONE },
      { head: 'Outcome', cell: ({ outcome }) => badge(word(outcome), OUTCOMES[outcome]) },
      { head: 'Detail', kind: 'wrap', cell: (message) => [
        sentence(message.detail),
        message.missing && h('p', `Listed, but not in the yard: ${message.missing.join(', ')}.`),
        message.unlisted && h('p', `In the yard, but not listed: ${message.unlisted.join(', ')}.`),
        warnings(message.warnings),
      ] },
    ]),
    cutNote(messages),
  ];
}

/** @param {Imported} answer @param {boolean} isDryRun @returns {Child} */
export function importedReport(answer, isDryRun) {
  if (answer.messages) return [warnings(answer.warnings ?? []), outcomes(answer.messages, isDryRun)];
  const { added, changed, corrected, removed, unchanged, calls, bookings, slots, reading } = answer;
  const size = slots && sizeOf(slots);
  const tallies = Object.entries({
    New: added, Changed: changed ?? corrected, 'Taken out': removed, Unchanged: unchanged, 'Past calls known': calls,
    'New moves': answer.recorded, 'Known already': answer.repeated, 'Not taken': answer.refused,
    Slots: size?.slots, Steps: size?.steps, Queues: size && size.queues > 1 ? size.queues : undefined,
  });
  return [
    figures(tallies.flatMap(([label, tally]) =>
      (tally === undefined ? [] : { label, value: number(Array.isArray(tally) ? tally.length : tally) }))),
    answer.swap_saving && h('p', swapSaving(answer.swap_saving)),
    warnings([...(answer.warnings ?? []), ...(reading?.warnings ?? [])]),
    answer.errors?.length ? faultsReport({ detail: '', errors: answer.errors.map(({ row, detail }) => ({ row: row ?? 0, detail })) }) : null,
    bookings && bookingsTable(bookings),
    reading && howRead(reading),
  ];
}

/** @param {Imported} answer Of a file that has been applied. @returns {Child} */
export function importedBadge({ messages = [], refused }) {
  if (refused) return badge('Taken in part', 'warn');
  const unused = messages.filter(({ outcome }) => outcome === 'failed' || outcome === 'skipped').length;
  if (unused === 0) return badge('Imported', 'good');
  return unused === messages.length ? badge('Nothing was taken', 'bad') : badge('Taken in part', 'warn');
}

/** @param {Problem} problem @returns {Child} */
export function faultsReport({ detail, errors = [] }) {
  if (errors.length === 0) return h('p', sentence(detail));
  const isEdifact = errors.some((fault) => fault.segment);
  /** @type {Column<NonNullable<Problem['errors']>[number]>[]} */
  const sheet = errors.some((fault) => fault.sheet) ? [{ head: 'Sheet', cell: (fault) => fault.sheet ?? NONE }] : [];
  return [
    table('Faults', errors.slice(0, MOST_ROWS), [
      ...sheet,
      { head: isEdifact ? 'Segment' : 'Row', cell: (fault) => fault.row ?? NONE, kind: 'number' },
      { head: isEdifact ? 'It reads' : 'Column', cell: (fault) => fault.segment ?? fault.column ?? NONE },
      { head: 'What to mend', cell: (fault) => sentence(fault.detail), kind: 'wrap' },
    ]),
    cutNote(errors),
  ];
}
