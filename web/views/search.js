// Boxes in the yard by container number, booking, truck, customer, port or slot.

import { get, url } from '../core/api.js';
import { h } from '../core/dom.js';
import { boxes, cargoKind, moment, NONE, tonnes } from '../core/format.js';
import { links } from '../core/route.js';
import { badge, heading, link, nothing, table } from '../parts/layout.js';

/** @import {Child} from '../core/dom.js' */
/** @import {View} from '../core/live.js' */
/** @import {Standing} from '../core/types.js' */

const MOST_FOUND = 200;

/** @param {string} text @returns {Child} */
function noMatch(text) {
  const number = text.replace(/[\s-]/g, '').toUpperCase();
  return nothing([
    'No box in the yard matches. One that is still on its truck is among its crane’s jobs. ',
    /^[A-Z]{4}\d{7}$/.test(number) && link(links.container(number), `See whether ${number} has been here.`),
  ]);
}

/** @type {View} */
export async function searchView({ query }) {
  const text = query.get('q') ?? '';
  /** @type {{containers: Standing[], next: string | null}} */
  const { containers, next } = await get(url`/containers?q=${text}&limit=${MOST_FOUND}`);
  return {
    title: 'Search',
    draw: () => [
      heading(`Search for “${text}”`, `${next ? 'The first ' : ''}${boxes(containers.length)} in the yard`),
      h('div.panel', containers.length === 0 ? noMatch(text) : table('Boxes found', containers, [
        { head: 'Container', cell: ({ block, container }) => link(links.block(block, { box: container }), container) },
        { head: 'Slot', cell: (box) => [h('strong', box.label), ' ', box.blocking && badge('Out of order', 'warn')] },
        { head: 'Call', cell: (box) => (box.call ? link(links.call(box.call), box.call) : NONE) },
        { head: 'Booking', cell: (box) => box.booking ?? NONE },
        { head: 'Customer', cell: (box) => box.customer ?? NONE },
        { head: 'Port', cell: (box) => box.port ?? NONE },
        { head: 'Size', cell: cargoKind },
        { head: 'Weight', cell: (box) => tonnes(box.weight_kg), kind: 'number' },
        { head: 'Arrived', cell: (box) => moment(box.arrived_at) },
      ], (box) => box.container)),
    ],
  };
}
