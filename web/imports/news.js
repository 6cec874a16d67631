// Telling the service of a box's hold, its appointment, or its bill's release.

import { send } from '../core/writes.js';
import { openDialog } from '../forms/dialog.js';
import { instant, localTime, plainOptions } from '../forms/values.js';
import { notify } from '../parts/notice.js';

/** @import {Standing} from '../core/types.js' */
/** @import {Field} from '../forms/form.js' */
/** @import {Values} from '../forms/values.js' */

/** @typedef {Pick<Standing, 'container' | 'bill' | 'holds' | 'appointment'>} Subject In the yard, or still aboard. */

/** @param {Subject} box @returns {Field[]} */
const wholeBill = ({ bill }) => (bill ? [{ name: 'whole', label: `For every box of bill ${bill}`, type: 'checkbox', wide: true }] : []);

/** @param {Subject} box @param {Values} values @returns {{bill?: string | null, container?: string}} */
const about = ({ container, bill }, values) => (values.whole ? { bill } : { container });

/** @param {Subject} box @returns {void} */
export function hold(box) {
  openDialog({
    title: `Hold ${box.container}`,
    text: 'No ship or truck gets it until the hold is lifted.',
    fields: [{ name: 'hold', label: 'Held by', required: true, hint: 'Such as customs' }, ...wholeBill(box)],
    verb: 'Set hold',
    async action(values) {
      notify('The hold is set', (await send('POST /holds', {}, { ...about(box, values), hold: values.hold })).warnings);
    },
  });
}

/** @param {Subject} box @returns {void} */
export function liftHold(box) {
  openDialog({
    title: `Lift a hold from ${box.container}`,
    fields: [{ name: 'hold', label: 'Hold', options: plainOptions(box.holds ?? []) }, ...wholeBill(box)],
    verb: 'Lift hold',
    async action(values) {
      notify('The hold is lifted', (await send('DELETE /holds', { ...about(box, values), hold: values.hold })).warnings);
    },
  });
}

/** @param {Subject} box @returns {void} */
export function appoint(box) {
  const { from, until } = box.appointment ?? {};
  openDialog({
    title: `Appointment for ${box.container}`,
    text: 'When its truck should come. Leave both times blank to withdraw it.',
    fields: [
      { name: 'from', label: 'From', type: 'datetime-local', value: from && localTime(from) },
      { name: 'until', label: 'Until', type: 'datetime-local', value: until && localTime(until) },
      ...wholeBill(box),
    ],
    verb: 'Save appointment',
    async action(values) {
      const window = { from: instant(values.from), until: instant(values.until) };
      const isSet = Boolean(window.from || window.until);
      const { warnings } = await (isSet
        ? send('POST /appointments', {}, { ...about(box, values), ...window })
        : send('DELETE /appointments', about(box, values)));
      notify(isSet ? 'The appointment is saved' : 'The appointment is withdrawn', warnings);
    },
  });
}

/** @param {string} bill @param {string | undefined} now The service's own, if not given. @returns {void} */
export function release(bill, now) {
  openDialog({
    title: `Release of bill ${bill}`,
    text: 'It tells the forecast that trucks may now come. A pick-up does not need it.',
    fields: [
      { name: 'at', label: 'Released, if not now', type: 'datetime-local' },
      { name: 'withdraw', label: 'It was not released after all', type: 'checkbox' },
    ],
    verb: 'Save release',
    async action({ at, withdraw }) {
      const { warnings } = await (withdraw ? send('DELETE /releases', { bill }) : send('POST /releases', {}, { bill, at: instant(at) ?? now }));
      notify(withdraw ? 'The release is withdrawn' : `Bill ${bill} is released`, warnings);
    },
  });
}
