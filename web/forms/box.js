// What a controller can do to a box in the yard.

import { send, url } from '../core/api.js';
import { h } from '../core/dom.js';
import { may } from '../core/roles.js';
import { links } from '../core/route.js';
import { button } from '../parts/layout.js';
import { notify } from '../parts/notice.js';
import { LENGTHS, specialFields } from './cargo.js';
import { openDialog } from './dialog.js';
import { correctPosition } from './position.js';
import { numeric } from './values.js';

/** @import {Child} from '../core/dom.js' */
/** @import {Terminal} from '../core/live.js' */
/** @import {Call, Move, Standing} from '../core/types.js' */

/** @param {Standing} box @returns {void} */
function correctFacts(box) {
  openDialog({
    title: `Reweigh or correct ${box.container}`,
    text: 'It stays where it stands, and the plan adapts.',
    fields: [
      { name: 'weight_kg', label: 'Weight (kg)', type: 'number', value: box.weight_kg },
      { name: 'port', label: 'Port', value: box.port },
      { name: 'length_ft', label: 'Length (ft)', value: String(box.length_ft), options: LENGTHS },
      ...specialFields(box),
    ],
    verb: 'Save facts',
    async action(values) {
      const facts = {
        weight_kg: numeric(values.weight_kg), port: values.port, length_ft: numeric(values.length_ft),
        imo_class: values.imo_class ?? (box.imo_class && 'none'),
        reefer: 'reefer' in values, out_of_gauge: 'out_of_gauge' in values,
      };
      const changed = Object.entries(facts).filter(([name, value]) => value !== Reflect.get(box, name));
      const { warnings } = await send('PATCH', url`/containers/${box.container}`, Object.fromEntries(changed));
      notify(`${box.container} is saved`, warnings);
    },
  });
}

/** @param {Standing} box @param {Call[]} others The open calls but its own. @returns {void} */
function roll(box, others) {
  openDialog({
    title: `Roll ${box.container} to another call`,
    text: 'It stays where it stands, and comes off its old booking.',
    fields: [
      { name: 'call', label: 'New call', options: others.map(({ id, vessel }) => [id, `${id} ${vessel}`]) },
      { name: 'booking', label: 'New booking' },
      { name: 'port', label: 'Port', value: box.port },
    ],
    verb: 'Roll box',
    async action(values) {
      const { warnings } = await send('PATCH', url`/containers/${box.container}`, values);
      notify(`${box.container} is rolled to ${values.call}`, warnings);
    },
  });
}

/** @param {Standing} box @returns {void} */
function gateOut({ container }) {
  openDialog({
    title: `Take ${container} back out of the gate?`,
    text: 'Boxes above it are moved aside. Its booking expects another in its place.',
    verb: 'Take it out',
    isFinal: true,
    async action() {
      /** @type {{in_yard: Standing | null, moves: Move[], warnings: string[]}} */
      const { in_yard, moves, warnings } = await send('POST', url`/containers/${container}/gate-out`);
      const aside = moves.filter((move) => move.to_label).map((move) => `Move ${move.container} to ${move.to_label}`);
      notify(in_yard ? `The crane has its jobs for ${container}` : `${container} has left`, [...aside, ...warnings]);
    },
  });
}

/** @param {Standing} box @param {Terminal} terminal @returns {Child} Buttons for what the key may do. */
export function boxActions(box, { me, blocks, calls }) {
  const open = calls.filter((call) => call.status === 'open');
  const others = open.filter((call) => call.id !== box.call);
  return [
    may(me, 'gate') && button('Correct position', () => correctPosition(box, blocks)),
    may(me, 'planner') && [
      button('Reweigh or correct', () => correctFacts(box)),
      others.length > 0 && button('Roll', () => roll(box, others)),
      open.some((call) => call.id === box.call && !call.loading) &&
        h('a.button', { href: links.workList(box.call ?? '', box.container) }, 'Leave behind'),
    ],
    may(me, 'gate') && button('Gate out', () => gateOut(box)),
  ];
}
