// The tables of the latest discharges and pick-ups.

import { h } from '../core/dom.js';
import { moment, NONE } from '../core/format.js';
import { links } from '../core/route.js';
import { badge, link, nothing, table } from '../parts/layout.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {Discharge, Pickup} from '../core/types.js' */

/** @param {Discharge} discharge @returns {Child} */
function slots({ block, placements, voided, warnings }) {
  return voided ? badge('Withdrawn') : h('span.slots',
    placements.map(({ container, label }) =>
      h('span', link(links.block(block, { box: container }), container), ' → ', h('strong', label))),
    warnings.length > 0 && badge('Warning', 'warn'));
}

/** @param {string} call @param {Discharge[]} discharges Its own. @returns {Tag} */
export function dischargesTable(call, discharges) {
  if (discharges.length === 0) return nothing('No box has been discharged yet.');
  return table('Discharges', discharges, [
    { head: 'Discharged', cell: ({ id, discharged_at }) => link(links.discharge(call, id), moment(discharged_at)) },
    { head: 'Box and slot', cell: slots, kind: 'wrap' },
    { head: 'Why there', cell: ({ placements }) => placements[0].reason, kind: 'wrap' },
  ], (discharge) => discharge.id);
}

/** @param {Pickup[]} pickups @returns {Tag} */
export function pickupsTable(pickups) {
  if (pickups.length === 0) return nothing('No truck has come for a box yet.');
  return table('Pick-ups', pickups, [
    { head: 'Arrived', cell: ({ id, arrived_at }) => link(links.pickups(id), moment(arrived_at)) },
    { head: 'Truck', cell: (pickup) => pickup.truck ?? NONE },
    { head: 'Bill', cell: (pickup) => pickup.bill ?? NONE },
    { head: 'Box and slot', kind: 'wrap', cell: ({ container, label, voided }) =>
      (voided ? badge('Withdrawn') : [link(links.container(container), container), ' from ', h('strong', label)]) },
    { head: 'Rehandles', cell: (pickup) => pickup.relocations, kind: 'number' },
  ], (pickup) => pickup.id);
}
