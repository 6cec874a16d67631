// Registering a call, changing it, and adding a booking by hand.

import { asRefusal, get, Refusal, send, url } from '../core/api.js';
import { links } from '../core/route.js';
import { notify } from '../parts/notice.js';
import { openDialog } from './dialog.js';
import { instant, localTime, names, numeric, plainOptions, words } from './values.js';

/** @import {Block, Call} from '../core/types.js' */
/** @import {Field} from './form.js' */
/** @import {Values} from './values.js' */

/** @param {Partial<Call>} call @returns {Field[]} */
function callFields(call) {
  const departs = call.departs_at && localTime(call.departs_at);
  return [
    { name: 'vessel', label: 'Vessel', value: call.vessel, required: true },
    { name: 'voyage', label: 'Voyage', value: call.voyage, required: true },
    { name: 'service', label: 'Service', value: call.service, hint: 'Its past calls teach the forecast' },
    { name: 'departs_at', label: 'Departs', value: departs, type: 'datetime-local', required: true },
    { name: 'blocks', label: 'Blocks', value: call.blocks?.join(', '), required: true, hint: 'Such as A1, A2' },
    { name: 'weight_class_limits_kg', label: 'Weight class limits (kg)', hint: 'Two limits give three classes',
      value: call.weight_class_limits_kg?.join(', ') },
    { name: 'ports', label: 'Ports', value: call.ports?.join(', '), required: true, wide: true,
      hint: 'In the order of discharge, such as SGSIN, NLRTM' },
  ];
}

/** @param {Values} values @returns {object} */
function registration({ vessel, voyage, service, departs_at, blocks, ports, weight_class_limits_kg }) {
  return {
    vessel, voyage, service,
    departs_at: instant(departs_at),
    blocks: names(blocks),
    ports: names(ports),
    weight_class_limits_kg: words(weight_class_limits_kg)?.map(numeric),
  };
}

/** @param {Block[]} blocks @param {Call[]} calls @returns {void} */
export function newCall(blocks, calls) {
  openDialog({
    title: 'New call',
    text: 'A call is one visit of a vessel. Its bookings come next.',
    fields: [
      { name: 'call', label: 'Call', required: true, wide: true, hint: 'The terminal’s own id, such as EVG-0412W' },
      ...callFields({ blocks: [blocks[0].id], weight_class_limits_kg: [8000, 16000] }),
    ],
    verb: 'Create call',
    async action(values) {
      const id = values.call ?? '';
      if (calls.some((call) => call.id === id)) {
        throw new Refusal(409, { code: 'in_use', field: 'call', detail: `call ${id} exists; choose another id` });
      }
      const call = await send('PUT', url`/calls/${id}`, registration(values));
      notify(`Call ${call.id} is created`, call.warnings);
      location.hash = links.call(call.id);
    },
  });
}

/** @param {Call} call @returns {void} */
export function editCall(call) {
  const path = url`/calls/${call.id}`;
  openDialog({
    title: `Edit call ${call.id}`,
    fields: callFields(call),
    verb: 'Save call',
    async action(values) {
      const { warnings } = await send('PUT', path, { ...(await get(path)), ...registration(values) });
      notify(`Call ${call.id} is saved`, warnings);
    },
  });
}

/** @param {Call} call @returns {void} */
export function addBooking(call) {
  openDialog({
    title: `Add a booking to ${call.id}`,
    text: 'A reference that the call already has is replaced.',
    fields: [
      { name: 'reference', label: 'Reference', required: true },
      { name: 'customer', label: 'Customer' },
      { name: 'port', label: 'Port', options: plainOptions(call.ports) },
      { name: 'count', label: 'Boxes', type: 'number', value: 1, required: true },
      { name: 'length_ft', label: 'Length (ft)', options: plainOptions(['20', '40', '45']) },
      { name: 'weight_kg', label: 'Weight of one box (kg)', type: 'number', required: true },
      { name: 'expected_at', label: 'Expected from', type: 'datetime-local' },
      { name: 'expected_until', label: 'Expected until', type: 'datetime-local' },
      { name: 'imo_class', label: 'IMO class' },
      { name: 'reefer', label: 'Reefer', type: 'checkbox' },
    ],
    verb: 'Add booking',
    async action(values) {
      const booking = {
        ...values,
        ...Object.fromEntries(['count', 'length_ft', 'weight_kg'].map((name) => [name, numeric(values[name])])),
        expected_at: instant(values.expected_at),
        expected_until: instant(values.expected_until),
        reefer: 'reefer' in values,
      };
      try {
        const { warnings } = await send('POST', url`/calls/${call.id}/bookings`, { bookings: [booking] });
        notify(`Booking ${values.reference} is saved`, warnings);
      } catch (error) {
        const { problem } = asRefusal(error);
        problem.field = problem.field?.replace('bookings[0].', '');
        throw error;
      }
    },
  });
}
