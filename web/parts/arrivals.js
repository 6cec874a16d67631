// The table of the latest trucks.

import { h } from '../core/dom.js';
import { moment, NONE } from '../core/format.js';
import { links } from '../core/route.js';
import { badge, link, nothing, table } from './layout.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {Arrival} from '../core/types.js' */

/** A customer's batch can hold hundreds. The arrival's own page has them all. */
const BOXES_SHOWN = 2;

/** @param {Arrival} arrival @returns {Tag} */
function slots({ id, block, placements, voided, warnings }) {
  if (voided) return badge('Withdrawn');
  const more = placements.length - BOXES_SHOWN;
  return h('span.slots',
    placements.slice(0, BOXES_SHOWN).map(({ container, label }) =>
      h('span', link(links.block(block, { box: container }), container), ' → ', h('strong', label))),
    more > 0 && link(links.gate(id), `and ${more} more`),
    warnings.length > 0 && badge('Warning', 'warn'));
}

/** @param {Arrival[]} arrivals @returns {Tag} */
export function arrivalsTable(arrivals) {
  if (arrivals.length === 0) return nothing('No truck has come yet.');
  return table('Arrivals', arrivals, [
    { head: 'Arrived', cell: (arrival) => link(links.gate(arrival.id), moment(arrival.arrived_at)) },
    { head: 'Truck', cell: (arrival) => arrival.truck ?? NONE },
    { head: 'Call', cell: (arrival) => link(links.call(arrival.call), arrival.call) },
    { head: 'Booking', cell: (arrival) => arrival.booking ?? NONE },
    { head: 'Box and slot', cell: slots, kind: 'wrap' },
    { head: 'Crane bays', cell: (arrival) => arrival.crane_route.distance_bays, kind: 'number' },
  ], (arrival) => arrival.id);
}
