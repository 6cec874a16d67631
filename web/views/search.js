// Boxes in the yard by container number, booking, truck, customer, port or slot.

import { h } from '../core/dom.js';
import { boxes, cargoKind, moment, NONE, tonnes } from '../core/format.js';
import { readings } from '../core/live.js';
import { links } from '../core/route.js';
import { badge, heading, link, nothing, panel, table } from '../parts/layout.js';

/** @import {Child} from '../core/dom.js' */
/** @import {View} from '../core/live.js' */

const MOST_FOUND = 200;

/** @param {string} text @returns {Child} */
function noMatch(text) {
  const number = text.replace(/[\s-]/g, '').toUpperCase();
  return nothing([
    'No box in the yard matches. ',
    /^[A-Z]{4}\d{7}$/.test(number) && link(links.container(number), `See whether ${number} has been here.`),
  ]);
}

/** @type {View} */
export async function searchView({ query }) {
  const text = query.get('q') ?? '';
  const { containers, on_trucks, next } = await readings.read('GET /containers', { q: text, limit: MOST_FOUND });
  return {
    title: 'Search',
    draw: () => [
      heading(`Search for “${text}”`, `${next ? 'The first ' : ''}${boxes(containers.length)} in the yard`),
      on_trucks.length > 0 && panel('Still on a truck', null, table('Boxes on trucks', on_trucks, [
        { head: 'Container', cell: ({ container }) => link(links.container(container), container) },
        { head: 'Waits for', cell: ({ block }) => link(links.crane(block), `Crane ${block}`) },
        { head: 'Call', cell: (box) => box.call ?? NONE },
        { head: 'Booking', cell: (box) => box.booking ?? NONE },
      ], (box) => box.container)),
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
