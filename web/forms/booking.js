// Adding a booking by hand, amending it, pinning it, and giving it up.

import { asRefusal, get, invalid } from '../core/api.js';
import { changesOf, edit, isSame, overtaken } from '../core/edits.js';
import { boxes } from '../core/format.js';
import { bayName, baysNamed } from '../core/labels.js';
import { refresh } from '../core/live.js';
import { send } from '../core/writes.js';
import { attempt, notify } from '../parts/notice.js';
import { LENGTHS, specialFields } from './cargo.js';
import { openDialog } from './dialog.js';
import { instant, localTime, names, numeric, plainOptions } from './values.js';

/** @import {Block, Booking, Call} from '../core/types.js' */
/** @import {Field} from './form.js' */
/** @import {Values} from './values.js' */

const TERMS = /** @type {const} */ ([
  'reference', 'customer', 'port', 'count', 'length_ft', 'weight_kg', 'expected_at', 'expected_until', 'imo_class',
  'other_imo_classes', 'reefer', 'out_of_gauge', 'empty', 'announced',
]);
/** What tells a booking's entries apart. */
const KIND = ['port', 'length_ft', 'weight_kg', 'imo_class', 'reefer', 'out_of_gauge', 'empty'];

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
    { name: 'announced', label: 'Container numbers, if known', value: entry.announced?.join(', '), wide: true },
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
    empty: 'empty' in values,
    announced: names(values.announced) ?? [],
  };
}

/**
 * Lets `write` change a booking on the condition that its entries are still those that it is given.
 * @template Outcome @param {Call} call @param {string} reference
 * @param {(entries: Booking[], condition: Record<string, string>) => Promise<Outcome>} write @returns {Promise<Outcome>}
 */
function editBooking({ id }, reference, write) {
  return edit('GET /calls/{call}', { call: id }, async (_, condition) => {
    const { bookings } = await get('GET /calls/{call}/bookings', { call: id });
    const spelt = bookings.filter((entry) => entry.reference === reference);
    const alike = bookings.filter((entry) => entry.reference.toUpperCase() === reference.toUpperCase());
    return write(spelt.length > 0 ? spelt : alike, condition);
  });
}

/**
 * A list replaces every entry of its reference, so `change` gives them all.
 * @param {Call} call @param {string} reference @param {(entries: Partial<Booking>[]) => object[]} change
 * @returns {Promise<void>}
 */
async function save(call, reference, change) {
  try {
    const { warnings } = await editBooking(call, reference, (entries, condition) =>
      send('POST /calls/{call}/bookings', { call: call.id }, { bookings: change(entries.map(termsOf)) }, condition));
    notify(`Booking ${reference} is saved`, warnings);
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
    text: 'A reference that the call has already gets these boxes too, as for a second size.',
    fields: [{ name: 'reference', label: 'Reference', required: true }, ...entryFields(call, {})],
    verb: 'Add booking',
    action: (values) => save(call, values.reference, (entries) => {
      const added = { reference: entries[0]?.reference ?? values.reference, ...typed(values) };
      const isLike = (/** @type {object} */ entry) => KIND.every((name) => isSame(Reflect.get(entry, name), Reflect.get(added, name)));
      if (entries.some(isLike)) throw invalid('reference', 'the booking has such boxes already; amend it to change their number');
      return [...entries, added];
    }),
  });
}

/** @param {Call} call @param {Booking} entry @returns {void} */
export function amendBooking(call, entry) {
  openDialog({
    title: `Amend booking ${entry.reference}`,
    fields: entryFields(call, entry),
    verb: 'Save booking',
    action: (values, initial) => save(call, entry.reference, (entries) => {
      const harmless = values.imo_class ? {} : { other_imo_classes: undefined };
      const amended = { ...termsOf(entry), ...changesOf(typed(initial), typed(values)), ...harmless };
      const place = entries.findIndex((other) => isSame(other, termsOf(entry)) || isSame(other, amended));
      if (place < 0) throw overtaken();
      return entries.with(place, amended);
    }),
  });
}

/** @param {Call} call @param {Booking} entry @param {Block[]} blocks @returns {void} */
export function pinBooking(call, { reference, pin }, blocks) {
  /** @param {string | undefined} id @returns {Partial<Block>} */
  const named = (id) => blocks.find((block) => block.id === id) ?? {};
  const params = { call: call.id, booking: reference };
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
      const [from, to] = [from_bay ?? to_bay, to_bay].map((name) => baysNamed(named(block), name));
      const wanted = to_bay ? { block, from_bay: from[0], to_bay: to.at(-1) } : null;
      const { warnings } = await editBooking(call, reference, ([now], condition) => {
        if (!isSame(now?.pin, pin) && !isSame(now?.pin, wanted)) throw overtaken();
        return send(`${wanted ? 'PUT' : 'DELETE'} /calls/{call}/bookings/{booking}/pin`, params, wanted ?? undefined, condition);
      });
      notify(`Booking ${reference} is ${wanted ? 'pinned' : 'not pinned'}`, warnings);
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
      await send('POST /calls/{call}/bookings/{booking}/no-show', { call: call.id, booking: reference });
      notify(`Booking ${reference} is a no-show`);
    },
  });
}

/** @param {Call} call @param {string} reference @returns {Promise<void>} */
export function expectAgain(call, reference) {
  return attempt(`Booking ${reference} is still a no-show`, async () => {
    await send('DELETE /calls/{call}/bookings/{booking}/no-show', { call: call.id, booking: reference });
    notify(`Booking ${reference} is expected again`);
    await refresh();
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
      await send('DELETE /calls/{call}/bookings/{booking}', { call: call.id, booking: reference });
      notify(`Booking ${reference} is cancelled`);
    },
  });
}
