// What the terminal did, beside what stackplan would have done.

import { h } from '../core/dom.js';
import { number } from '../core/format.js';
import { figures, nothing, panel, table } from '../parts/layout.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {PilotReport, ReportPart, Worth} from '../core/types.js' */

/** @param {number} seconds @returns {string} */
const hours = (seconds) => (seconds / 3600).toFixed(1);

/** @param {number} saved @param {(size: number) => string} show @param {string} less @returns {string} */
const difference = (saved, show, less) => (Number(show(Math.abs(saved)).replaceAll(',', '')) === 0 ? 'the same' : `${show(Math.abs(saved))} ${saved > 0 ? less : 'more'}`);

/** @param {PilotReport} report @returns {Child} */
export function verdictPanel({ findings: [verdict, ...findings], verdict: kind, saved, actual, stackplan }) {
  /** @type {'good' | 'warn' | false} */
  const tone = kind === 'saves' ? 'good' : kind === 'does_worse' && 'warn';
  const seconds = 3600 * saved.crane_hours;
  return panel('What stackplan would have done', null,
    h('p.verdict', verdict),
    kind !== 'not_compared' && figures([
      { label: 'Rehandles', value: difference(saved.relocations, number, 'fewer'),
        note: `${number(stackplan.relocations)} against ${number(actual.relocations)}` },
      { label: 'Crane hours', value: difference(seconds, hours, 'fewer'), tone,
        note: `${hours(stackplan.crane_s)} against ${hours(actual.crane_s)}` },
      ...(saved.money == null ? [] : [{ label: 'Money', value: difference(saved.money, number, 'less'), note: 'at your rate', tone }]),
    ]),
    findings.length > 0 && h('ul.findings', findings.map((text) => h('li', text))));
}

/** @param {string} title @param {string} head @param {ReportPart[]} parts @returns {Child} */
export function partsPanel(title, head, parts) {
  return parts.length > 0 && panel(title, null, table(title, parts, [
    { head, cell: (part) => part.name, kind: 'wrap' },
    { head: 'Rehandles', cell: (part) => number(part.actual.relocations), kind: 'number' },
    { head: 'With stackplan', cell: (part) => number(part.stackplan.relocations), kind: 'number' },
    { head: 'Avoidable hours', cell: (part) => hours(part.actual.avoidable_s), kind: 'number' },
    { head: 'With stackplan', cell: (part) => hours(part.stackplan.avoidable_s), kind: 'number' },
    { head: 'Hours’ difference', kind: 'number', cell: ({ actual, stackplan }) => {
      const text = difference(actual.avoidable_s - stackplan.avoidable_s, hours, 'fewer');
      return text.endsWith('more') ? h('strong.warn', text) : text;
    } },
  ], (part) => part.name));
}

/** @param {Worth | null} worth @returns {Tag} */
export function worthPanel(worth) {
  const title = 'What more news of pick-ups would be worth';
  if (!worth) return panel(title, null, nothing('Being worked out…'));
  const told = worth.as_told;
  if (!told) return panel(title, null, nothing(`Only ${number(worth.boxes)} imports have left, which is too few to tell.`));
  const cases = [
    { name: 'As the terminal was told', work: told },
    { name: 'With a window for each box, booked before its discharge and kept', work: worth.with_windows },
    { name: 'With any box of a bill for its truck', work: worth.with_any_of_bill },
  ].flatMap(({ name, work }) => (work ? [{ name, ...work }] : []));
  return panel(title, null,
    h('p.muted', `stackplan on ${number(worth.boxes)} of the imports that left, in a yard that is up to three quarters full.`),
    table(title, cases, [
      { head: 'For 100 imports', cell: (one) => one.name, kind: 'wrap' },
      { head: 'Rehandles', cell: (one) => number(one.relocations), kind: 'number' },
      { head: 'Avoidable hours', cell: (one) => hours(one.avoidable_s), kind: 'number' },
    ]));
}
