// A table of crane moves, with each box's facts.

import { h } from '../core/dom.js';
import { cargoKind, NONE, number, tonnes } from '../core/format.js';
import { links } from '../core/route.js';
import { badge, link, table } from '../parts/layout.js';

/** @import {Child} from '../core/dom.js' */
/** @import {Move} from '../core/types.js' */

/** @typedef {import('../parts/layout.js').Column<Move>} Column */

/** More rows would stall the page on every update. One block's are fewer, and the CSV file has them all. */
const MOST_ROWS = 3000;

/** @param {string} label @param {Move[]} moves @param {Column[]} [more] @returns {Child} */
export function movesTable(label, moves, more = []) {
  /** @type {Column[]} */
  const step = [{ head: 'Step', cell: (move) => move.stow_step ?? NONE, kind: 'number' }];
  /** @type {Column[]} */
  const queue = [{ head: 'Quay crane', cell: (move) => move.queue ?? NONE }];
  /** @type {Column[]} */
  const done = [{ head: 'State', cell: (move) => move.done && badge('Done', 'good') }];
  return [
    table(label, moves.slice(0, MOST_ROWS), [
      { head: 'No.', cell: (_, index) => index + 1, kind: 'number' },
      { head: 'Move', cell: (move) => (move.kind === 'load' ? 'Load' : badge('Relocate', 'warn')) },
      { head: 'Container', cell: (move) => link(links.container(move.container), move.container) },
      { head: 'From', cell: (move) => h('strong', move.from_label) },
      { head: 'To', cell: (move) => (move.to_label || move.cell ? h('strong', move.to_label ?? `Cell ${move.cell}`) : 'Vessel') },
      { head: 'Port', cell: (move) => move.port ?? NONE },
      { head: 'Size and cargo', cell: (move) => (move.cargo ? cargoKind(move.cargo) : NONE) },
      { head: 'Weight', cell: (move) => tonnes(move.weight_kg), kind: 'number' },
      ...(moves.some((move) => move.queue) ? queue : []),
      ...(moves.some((move) => move.stow_step != null) ? step : []),
      ...(moves.some((move) => move.done != null) ? done : []),
      ...more,
    ]),
    moves.length > MOST_ROWS && h('p.muted', `The first ${number(MOST_ROWS)} of ${number(moves.length)}.`),
  ];
}
