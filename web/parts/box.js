// What is known of one box: its facts, why it stands where it does, and what has happened to it.

import { h } from '../core/dom.js';
import { cargoKind, moment, tonnes } from '../core/format.js';
import { links } from '../core/route.js';
import { expectedWords } from '../imports/departures.js';
import { badge, facts, link } from './layout.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {Box, Job, YardEvent} from '../core/types.js' */

/** @type {Record<string, string>} */
const HAPPENINGS = {
  'container.arrived': 'Arrived',
  'container.discharged': 'Discharged',
  'container.discharge_withdrawn': 'Discharge withdrawn',
  'container.picked_up': 'Its truck came',
  'container.pickup_withdrawn': 'Pick-up withdrawn',
  'container.holds_set': 'Holds changed',
  'appointment.set': 'Appointment changed',
  'container.followed': 'Reported by another system',
  'container.stocked': 'Recorded as stock',
  'container.moved': 'Position corrected',
  'container.relocated': 'Relocated',
  'container.amended': 'Facts corrected',
  'container.rolled': 'Rolled to another call',
  'container.stranded': 'Left with no call',
  'container.missing': 'Not found by an inventory',
  'container.loaded': 'Loaded',
  'container.gated_out': 'Left by the gate',
  'container.voided': 'Arrival withdrawn',
  'job.issued': 'Crane job issued',
  'job.started': 'Crane job begun',
  'job.put_back': 'Crane job put back',
  'job.done': 'Crane job done',
  'job.cancelled': 'Crane job cancelled',
};

/** @type {Record<string, string>} */
const PLACINGS = {
  'container.stocked': 'It stood here when the stock was recorded.',
  'container.moved': 'Its recorded position was corrected to this slot.',
  'container.relocated': 'It was moved here to free a box beneath it.',
};

export const LIFTS = { receive: 'Received', discharge: 'Discharged', relocate: 'Relocated', load: 'Loaded', deliver: 'Delivered' };

/** @param {YardEvent} event @returns {string} */
export const happening = (event) => HAPPENINGS[event.kind] ?? event.kind;

/** @param {YardEvent} event @returns {Record<string, any>} */
export const detailOf = (event) => event.detail;

/** @type {Record<string, [name: string, show?: (value: any) => string]>} */
const FACTS = {
  call: ['Call'], booking: ['Booking'], port: ['Port'], weight_kg: ['Weight', tonnes],
  length_ft: ['Length', (feet) => `${feet} ft`], imo_class: ['IMO class'], other_imo_classes: ['Further classes'],
  reefer: ['Reefer', (is) => (is ? 'yes' : 'no')], out_of_gauge: ['Out of gauge', (is) => (is ? 'yes' : 'no')],
  empty: ['Empty', (is) => (is ? 'yes' : 'no')], bill: ['Bill'], category: ['Category'], holds: ['Holds'],
};

/** @param {YardEvent} event @returns {string} Each fact that it changed, from what to what. */
export function changedFacts(event) {
  const detail = detailOf(event);
  if (event.kind === 'container.holds_set') return `Holds: ${detail.holds.join(', ') || 'none'}`;
  if (event.kind === 'container.followed') return `${Reflect.get(LIFTS, detail.move_kind)} on ${moment(detail.moved_at)}`;
  if (event.kind === 'appointment.set') return `From ${moment(detail.appointment?.from)}`;
  if (!detail.was || !detail.now) return '';
  const changes = Object.entries(FACTS).flatMap(([field, [name, show = String]]) => {
    const [was, now] = [detail.was, detail.now].map((facts) => Reflect.get(facts, field)).map((value) => (value == null ? 'none' : show(value)));
    return was === now ? [] : `${name}: ${was} → ${now}`;
  });
  return changes.join('; ');
}

/** @type {Record<Job['kind'], string>} */
const AWAITED = {
  receive: 'take it off its truck',
  relocate: 'move it aside',
  load: 'load it',
  deliver: 'put it on a truck, for its gate-out',
  gantry: 'make way for it',
};

/** @param {Job[]} jobs A box's open ones. @returns {Child} */
export const awaitedJobs = (jobs) =>
  jobs.map(({ kind, block }) => h('p', link(links.crane(block), `Crane ${block}`), ` has yet to ${AWAITED[kind]}.`));

/** @param {Box} box @returns {Tag} */
export function boxFacts(box) {
  return facts([
    ['Held', box.holds && badge(box.holds.join(', '), 'bad')],
    ['Call', box.call ? link(links.call(box.call), box.call) : !box.category && 'None'],
    ['Category', box.category && box.category[0].toUpperCase() + box.category.slice(1)],
    ['Came with', box.inbound_call && link(links.discharge(box.inbound_call), box.inbound_call)],
    ['Bill', box.bill && [link(links.search(box.bill), box.bill), box.any_of_bill && ', any box']],
    ['Appointment', box.appointment && `${moment(box.appointment.from)} to ${moment(box.appointment.until)}`],
    ['Expected to leave', box.departure && expectedWords(box.departure)],
    ['Port', box.port],
    ['Size', cargoKind(box)],
    ['Weight', box.weight_kg && [tonnes(box.weight_kg), box.weight_class && `, class ${box.weight_class}`]],
    ['Booking', box.booking],
    ['Customer', box.customer],
    ['Arrived', (box.arrived_at ?? box.in_at) && moment(box.arrived_at ?? box.in_at)],
  ]);
}

/** @param {Box} box @param {YardEvent[]} history @returns {Child} */
export function whyHere(box, history) {
  const placing = history.findLast((event) => detailOf(event).reason || event.kind in PLACINGS);
  const reason = box.container
    ? placing && (detailOf(placing).reason ?? PLACINGS[placing.kind])
    : 'The plan keeps this slot for a booked box that is still to come. It may change with the next truck.';
  return [
    box.blocking && h('ul.warnings', h('li', 'Out of order: a box beneath it is likely to leave first.')),
    reason && h('div.why', h('h3', 'Why here'), h('p', reason)),
  ];
}
