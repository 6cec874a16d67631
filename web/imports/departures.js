// When a block's imports should leave: in words, as a table, and as the spans that colour its boxes.

import { h } from '../core/dom.js';
import { moment, NONE, number } from '../core/format.js';
import { links } from '../core/route.js';
import { badge, link, panel, table } from '../parts/layout.js';

/** @import {Child} from '../core/dom.js' */
/** @import {BlockImports, Departure, Standing, State} from '../core/types.js' */

const HOUR_MS = 3_600_000;
const SHOWN = 8;

/** The soonest first. Each has its last hour from now, its name and its code. @type {[number, string, string][]} */
export const SPANS = [
  [6, 'Within 6 hours', '6h'], [24, 'Within a day', '1d'], [48, 'Within 2 days', '2d'], [96, 'Within 4 days', '4d'],
  [Infinity, 'Later', '5d+'],
];

/** @type {Record<Departure['basis'], string>} */
const BASES = {
  appointment: 'by its appointment', bill_begun: 'since its bill has begun to leave', release: 'by its release',
  dwell: 'by how long boxes stay',
};

/** @param {Departure} departure @returns {string} */
export const expectedWords = ({ expected_at, basis }) => `${moment(expected_at)}, ${BASES[basis] ?? basis}`;

/** @param {State} state @param {BlockImports} imports @returns {State} Its imports have their `departure` and `span`. */
export function withDepartures(state, { at, containers }) {
  const byBox = new Map(containers.map((departure) => [departure.container, departure]));
  /** @param {Standing} box @returns {Standing} */
  const dated = (box) => {
    const departure = byBox.get(box.container);
    const hours = departure && (Date.parse(departure.expected_at) - Date.parse(at)) / HOUR_MS;
    return hours === undefined ? box : { ...box, departure, span: SPANS.findIndex(([last]) => hours <= last) + 1 };
  };
  return { ...state, containers: state.containers.map(dated) };
}

/** @param {Standing[]} boxes Those of one block. @returns {Child} */
export function nextToLeave(boxes) {
  /** @param {Standing} box @returns {number} */
  const time = (box) => Date.parse(box.departure?.expected_at ?? '');
  const imports = boxes.filter((box) => box.departure && !box.holds).toSorted((a, b) => time(a) - time(b));
  /** @param {Standing} box @returns {number} */
  const above = (box) => boxes.filter((other) => other.bay === box.bay && other.row === box.row && other.tier > box.tier).length;
  return imports.length > 0 && panel('Next to leave by truck', h('p.caption', 'Four in five leave within their range'),
    table('Next to leave', imports.slice(0, SHOWN), [
      { head: 'Box', cell: ({ block, container }) => link(links.block(block, { box: container }), container) },
      { head: 'Slot', cell: (box) => h('strong', box.label) },
      { head: 'Bill', cell: (box) => box.bill ?? NONE },
      { head: 'Expected', kind: 'wrap',
        cell: ({ departure, pickup }) => (pickup ? badge('Its truck is here', 'good') : departure && expectedWords(departure)) },
      { head: 'Range', cell: ({ departure }) => `${moment(departure?.earliest)} to ${moment(departure?.latest)}`, kind: 'wrap' },
      { head: 'Boxes above', cell: (box) => number(above(box)), kind: 'number' },
    ], (box) => box.container));
}
