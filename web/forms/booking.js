// Adding a booking by hand, amending it, pinning it, and giving it up.

import { asRefusal, get, Refusal, send, url } from '../core/api.js';
import { boxes } from '../core/format.js';
import { bayName, baysNamed } from '../core/labels.js';
import { notify } from '../parts/notice.js';
import { LENGTHS, specialFields } from './cargo.js';
import { openDialog } from './dialog.js';
import { instant, localTime, numeric, plainOptions } from './values.js';

/** @import {Block, Booking, Call} from '../core/types.js' */
/** @import {Field} from './form.js' */
/** @import {Values} from './values.js' */

const TERMS = /** @type {const} */ ([
  'reference', 'customer', 'port', 'count', 'length_ft', 'weight_kg', 'expected_at', 'expected_until', 'imo_class',
  'other_imo_classes', 'reefer', 'out_of_gauge', 'announced',
]);

/** @param {Booking} entry @returns {Partial<Booking>} What was booked, without what has come of it. */
const termsOf = (entry) => Object.fromEntries(TERMS.map((name) => [name, entry[name]]));

/** @param {Call} call @param {Partial<Booking>} entry @returns {Field[]} */
function entryFields(call, entry) {
  const [from, until] = [entry.expected_at, entry.expected_until].map((time) => time && localTime(time));
  return [
    { name: 'customer', label: 'Customer', value: entry.customer },
    { name: 'port', label: 'Port', value: entry.port, options: plainOptions(call.ports) },
    { name: 'count', label: 'Boxes', type: 'number', value: entry.count ?? 1, required: true },
    { name: 'length_ft', label: 'Length (ft)', value: String(entry.length_ft), options: LENGTHS },
    { name: 'weight_kg', label: 'Weight of one box (kg)', type: 'number', value: entry.weight_kg, required: true },
    { name: 'expected_at', label: 'Expected from', type: 'datetime-local', value: from },
    { name: 'expected_until', label: 'Expected until', type: 'datetime-local', value: until },
    ...specialFields(entry),
  ];
}

/** @param {Values} values @returns {object} */
function typed(values) {
  const { customer, port, imo_class } = values;
  return {
    customer, port, imo_class,
    ...Object.fromEntries(['count', 'length_ft', 'weight_kg'].map((name) => [name, numeric(values[name])])),
    expected_at: instant(values.expected_at),
    expected_until: instant(values.expected_until),
    reefer: 'reefer' in values,
    out_of_gauge: 'out_of_gauge' in values,
  };
}

/** @param {Call} call @param {string} reference @param {object[]} bookings All its entries. @returns {Promise<void>} */
async function save(call, reference, bookings) {
  try {
    notify(`Booking ${reference} is saved`, (await send('POST', url`/calls/${call.id}/bookings`, { bookings })).warnings);
  } catch (error) {
    const { problem } = asRefusal(error);
    problem.field = problem.field?.replace(/^bookings\[\d+]\./, '');
    throw error;
  }
}

/** @param {Call} call @returns {void} */
export function addBooking(call) {
  openDialog({
    title: `Add a booking to ${call.id}`,
    text: 'A reference that the call already has is replaced.',
    fields: [{ name: 'reference', label: 'Reference', required: true }, ...entryFields(call, {})],
    verb: 'Add booking',
    action: (values) => save(call, values.reference, [{ reference: values.reference, ...typed(values) }]),
  });
}

/** @param {Call} call @param {Booking} entry @returns {void} */
export function amendBooking(call, entry) {
  const { reference } = entry;
  openDialog({
    title: `Amend booking ${reference}`,
    fields: entryFields(call, entry),
    verb: 'Save booking',
    async action(values) {
      // A list replaces every entry of its reference, so the others are sent again as they are now.
      /** @type {{bookings: Booking[]}} */
      const { bookings } = await get(url`/calls/${call.id}/bookings`);
      const entries = bookings.filter((other) => other.reference === reference).map(termsOf);
      const place = entries.findIndex((other) => JSON.stringify(other) === JSON.stringify(termsOf(entry)));
      if (place < 0) {
        throw new Refusal(409, { code: 'overtaken', detail: 'the booking has just been changed; close this, and look again' });
      }
      const others = values.imo_class ? {} : { other_imo_classes: undefined };
      await save(call, reference, entries.with(place, { ...entries[place], ...typed(values), ...others }));
    },
  });
}

/** @param {Call} call @param {Booking} entry @param {Block[]} blocks @returns {void} */
export function pinBooking(call, { reference, pin }, blocks) {
  /** @param {string | undefined} id @returns {Partial<Block>} */
  const named = (id) => blocks.find((block) => block.id === id) ?? {};
  const path = url`/calls/${call.id}/bookings/${reference}/pin`;
  openDialog({
    title: `Pin booking ${reference}`,
    text: 'Its boxes still to come go to these bays, unless no slot there is legal. Leave both blank to lift the pin.',
    fields: [
      { name: 'block', label: 'Block', value: pin?.block, options: plainOptions(call.blocks) },
      { name: 'from_bay', label: 'First bay', value: pin && bayName(named(pin.block), pin.from_bay) },
      { name: 'to_bay', label: 'Last bay', value: pin && bayName(named(pin.block), pin.to_bay) },
    ],
    verb: 'Save pin',
    async action({ block, from_bay, to_bay = from_bay }) {
      if (!to_bay) return notify(`Booking ${reference} is not pinned`, (await send('DELETE', path)).warnings);
      const [from, to] = [from_bay ?? to_bay, to_bay].map((name) => baysNamed(named(block), name));
      notify(`Booking ${reference} is pinned`, (await send('PUT', path, { block, from_bay: from[0], to_bay: to.at(-1) })).warnings);
    },
  });
}

/** @param {Call} call @param {string} reference @param {number} due Of all its entries. @returns {void} */
export function reportNoShow(call, reference, due) {
  openDialog({
    title: `Booking ${reference} will not come?`,
    text: `This frees the slots of ${boxes(due)}, and teaches the forecast. One that comes after all is received as usual.`,
    verb: 'Report no-show',
    async action() {
      await send('POST', url`/calls/${call.id}/bookings/${reference}/no-show`);
      notify(`Booking ${reference} is a no-show`);
    },
  });
}

/** @param {Call} call @param {string} reference @param {number} due Of all its entries. @returns {void} */
export function cancelBooking(call, reference, due) {
  openDialog({
    title: `Cancel booking ${reference}?`,
    text: `This cancels ${boxes(due)} still to come. Those that have come stay booked.`,
    verb: 'Cancel this booking',
    isFinal: true,
    async action() {
      await send('DELETE', url`/calls/${call.id}/bookings/${reference}`);
      notify(`Booking ${reference} is cancelled`);
    },
  });
}
