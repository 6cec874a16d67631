// Registering a call, changing it, and cancelling it.

import { invalid } from '../core/api.js';
import { changesOf, checkUntouched, edit, namesake, ONLY_IF_NEW } from '../core/edits.js';
import { links } from '../core/route.js';
import { send } from '../core/writes.js';
import { notify } from '../parts/notice.js';
import { openDialog } from './dialog.js';
import { instant, localTime, names, numeric, portList, words } from './values.js';

/** @import {Block, Call} from '../core/types.js' */
/** @import {Field} from './form.js' */
/** @import {Values} from './values.js' */

/** No box is lighter, so a lower limit must be meant as tonnes. */
const LIGHTEST_KG = 1000;

/** @param {Partial<Call>} call @returns {Field[]} */
function callFields(call) {
  const departs = call.departs_at && localTime(call.departs_at);
  return [
    { name: 'vessel', label: 'Vessel', value: call.vessel, required: true },
    { name: 'voyage', label: 'Voyage', value: call.voyage, required: true },
    { name: 'service', label: 'Service', value: call.service, hint: 'Its past calls teach the forecast' },
    { name: 'departs_at', label: 'Departs', value: departs, type: 'datetime-local', required: true },
    { name: 'blocks', label: 'Blocks', value: call.blocks?.join(', '), hint: 'Such as A1, A2. Leave it blank, and the service chooses' },
    { name: 'discharge_blocks', label: 'Blocks for its imports', value: call.discharge_blocks?.join(', '), hint: 'If they are others' },
    { name: 'weight_class_limits_kg', label: 'Weight class limits (kg)', hint: 'Two limits give three classes',
      value: call.weight_class_limits_kg?.join(', ') },
    { name: 'quay_cranes', label: 'Quay cranes', type: 'number', value: call.quay_cranes,
      hint: 'More spread its boxes more widely' },
    { name: 'loading_order', label: 'It loads', value: call.loading_order,
      options: [['', 'As usual here'], ['stow_plan', 'By stow plan'], ['by_port', 'Strictly by port and weight']] },
    { name: 'ports', label: 'Ports', value: call.ports?.join(', '), wide: true,
      hint: 'In the order of discharge, such as SGSIN, NLRTM. Blank for a ship that loads nothing here' },
  ];
}

/** @param {Values} values @returns {object} */
function registration(values) {
  const { vessel, voyage, service, loading_order, departs_at, blocks, ports, weight_class_limits_kg } = values;
  return {
    vessel, voyage, service, loading_order,
    quay_cranes: numeric(values.quay_cranes),
    departs_at: instant(departs_at),
    blocks: names(blocks),
    discharge_blocks: names(values.discharge_blocks) ?? [],
    ports: portList(ports),
    weight_class_limits_kg: words(weight_class_limits_kg)?.map(numeric),
  };
}

/** @param {Record<string, any>} settings @returns {void} */
function checkLimits({ weight_class_limits_kg: limits = [] }) {
  const light = limits.find((/** @type {number} */ limit) => limit < LIGHTEST_KG);
  if (light !== undefined) throw invalid('weight_class_limits_kg', `no box weighs ${light} kg; give kilograms, as in 8000, 16000`);
}

/** @param {Block[]} blocks @param {Call[]} calls @returns {void} */
export function newCall(blocks, calls) {
  openDialog({
    title: 'New call',
    text: 'A call is one visit of a vessel. Its bookings come next.',
    fields: [
      { name: 'call', label: 'Call', required: true, wide: true, hint: 'The terminal’s own id, such as EVG-0412W' },
      ...callFields({ blocks: blocks.length === 1 ? [blocks[0].id] : [], weight_class_limits_kg: [8000, 16000] }),
    ],
    verb: 'Create call',
    async action(values) {
      const id = values.call ?? '';
      const other = namesake(calls, id);
      if (other) throw invalid('call', `call ${other} exists; choose another id`);
      checkLimits(registration(values));
      const call = await send('PUT /calls/{call}', { call: id }, registration(values), ONLY_IF_NEW);
      notify(`Call ${call.id} is created`, call.warnings);
      return links.call(call.id);
    },
  });
}

/** @param {Call} call @returns {void} */
export function editCall(call) {
  const params = { call: call.id };
  openDialog({
    title: `Edit call ${call.id}`,
    fields: callFields(call),
    verb: 'Save call',
    async action(values, initial) {
      const changes = changesOf(registration(initial), registration(values));
      checkLimits(changes);
      const { warnings } = await edit('GET /calls/{call}', params, (now, condition) => {
        checkUntouched(call, now, changes);
        return send('PUT /calls/{call}', params, { ...now, ...changes }, condition);
      });
      notify(`Call ${call.id} is saved`, warnings);
    },
  });
}

/** @param {Call} call @returns {void} */
export function cancelCall({ id, vessel }) {
  openDialog({
    title: `Cancel the call of ${vessel}?`,
    text: 'Its planned slots are freed. Its boxes stay where they are, with no call, until they are rolled or taken out.',
    verb: 'Cancel this call',
    isFinal: true,
    async action() {
      notify(`Call ${id} is cancelled`, (await send('DELETE /calls/{call}', { call: id })).warnings);
    },
  });
}
