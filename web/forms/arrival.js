// The gate clerk's form for one truck.

import { get } from '../core/api.js';
import { h } from '../core/dom.js';
import { redraw } from '../core/screen.js';
import { ask, send } from '../core/writes.js';
import { button } from '../parts/layout.js';
import { attempt, notify } from '../parts/notice.js';
import { LENGTHS, specialFields } from './cargo.js';
import { Form, submit, submitPreview } from './form.js';
import { demoTime, instant, localTime, numeric } from './values.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {Terminal} from '../core/live.js' */
/** @import {Arrival, DemoTruck} from '../core/types.js' */
/** @import {Values} from './values.js' */

const form = new Form('truck', 'Get slot');
let boxesOnTruck = 1;

/** @param {number} index @param {string} name @returns {string} */
const boxField = (index, name) => `containers[${index}].${name}`;

/** @param {number} index @returns {Tag} */
function boxFields(index) {
  return h('fieldset', h('legend', `Box ${index + 1}`),
    form.fields([
      { name: boxField(index, 'number'), label: 'Container number', required: true,
        props: { autocapitalize: 'characters' } },
      { name: boxField(index, 'weight_kg'), label: 'Weight (kg)', type: 'number' },
      { name: boxField(index, 'booking'), label: 'Its own booking', hint: 'If it differs from the truck’s' },
    ]),
    h('details', h('summary', 'Not booked, or not as booked'), form.fields([
      { name: boxField(index, 'port'), label: 'Port' },
      { name: boxField(index, 'length_ft'), label: 'Length (ft)',
        options: [['', 'As booked'], ...LENGTHS] },
      ...specialFields({}).map((field) => ({ ...field, name: boxField(index, field.name) })),
    ])));
}

/** @param {Values} values @param {Terminal} terminal @returns {object} */
function request(values, terminal) {
  const containers = Array.from({ length: boxesOnTruck }, (_, index) => {
    /** @param {string} name @returns {string | undefined} */
    const given = (name) => values[boxField(index, name)];
    return {
      number: given('number'), booking: given('booking'), port: given('port'), imo_class: given('imo_class'),
      weight_kg: numeric(given('weight_kg')), length_ft: numeric(given('length_ft')),
      reefer: given('reefer') && true, out_of_gauge: given('out_of_gauge') && true, empty: given('empty') && true,
    };
  });
  const { call, booking, truck } = values;
  return { call, booking, truck, arrived_at: instant(values.arrived_at) ?? demoTime(terminal), containers };
}

/** @param {object} truck @returns {Promise<Arrival>} */
async function post(truck) {
  const arrival = await send('POST /arrivals', {}, truck);
  // That is the answer to an earlier try, whose arrival has been withdrawn since.
  return arrival.voided ? send('POST /arrivals', {}, truck) : arrival;
}

/** For a clerk who has left the gate's page meanwhile. @param {Arrival} arrival @returns {void} */
function tell({ placements, warnings }) {
  const slots = placements.map(({ container, label }) => `${container} goes to ${label}`);
  notify(`The truck with ${placements[0].container} is recorded`, [...slots, ...warnings]);
}

/** @param {number} count @returns {void} */
function setBoxes(count) {
  boxesOnTruck = count;
  redraw();
}

/** @param {string} name @returns {HTMLInputElement} */
const control = (name) => /** @type {HTMLInputElement} */ (document.getElementById(`${form.id}-${name}`));

/** @returns {Promise<void>} */
async function fillFromDemo() {
  const next = /** @type {DemoTruck[]} */ ((await get('GET /demo/trucks')).arrivals).at(0);
  if (!next) return notify('Every demo truck has come');
  const { containers, arrived_at, ...names } = next;
  setBoxes(containers.length);
  for (const [name, value] of Object.entries(names)) control(name).value = value ?? '';
  control('arrived_at').value = localTime(arrived_at);
  containers.forEach(({ number }, index) => (control(boxField(index, 'number')).value = number));
}

/** @returns {Tag} */
export const demoTruckButton = () => button('Fill in a demo truck', () => attempt('No truck was found', fillFromDemo));

/**
 * @param {Terminal} terminal
 * @param {(arrival: Arrival | null, isPreview: boolean) => void} answered Gets null as each truck is sent.
 * @returns {Tag}
 */
export function arrivalForm(terminal, answered) {
  const open = terminal.calls.filter((call) => call.status === 'open' && call.ports.length > 0);
  /** @type {[string, string][]} */
  const calls = open.map((call) => [call.id, `${call.id} ${call.vessel}`]);
  const body = [
    form.fields([
      { name: 'booking', label: 'Booking' },
      { name: 'call', label: 'Call', options: [['', 'As booked'], ...calls] },
      { name: 'truck', label: 'Truck' },
      { name: 'arrived_at', label: 'Arrived, if not now', type: 'datetime-local' },
    ]),
    Array.from({ length: boxesOnTruck }, (_, index) => boxFields(index)),
    h('div.actions',
      button('Add a box', () => {
        setBoxes(boxesOnTruck + 1);
        control(boxField(boxesOnTruck - 1, 'number')).focus();
      }),
      boxesOnTruck > 1 && button('Remove the last box', () => setBoxes(boxesOnTruck - 1))),
  ];
  return form.draw(body, [submit('Get slot'), submitPreview('Preview only')], async (values, element) => {
    const truck = request(values, terminal);
    // If this truck is refused, the slot of the one before must not be taken for its own.
    answered(null, false);
    const arrival = await (values.preview ? ask('POST /arrivals/preview', {}, truck) : post(truck));
    if (!element.isConnected) return values.preview || tell(arrival);
    answered(arrival, Boolean(values.preview));
    if (values.preview) return;
    element.reset();
    setBoxes(1);
    control('booking').focus({ preventScroll: true });
  });
}
