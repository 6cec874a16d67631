// What a controller can do to a box in the yard.

import { h } from '../core/dom.js';
import { changesOf, checkUntouched, edit, overtaken } from '../core/edits.js';
import { may } from '../core/roles.js';
import { links } from '../core/route.js';
import { ask, send } from '../core/writes.js';
import { appoint, hold, liftHold, release } from '../imports/news.js';
import { leaveBehind } from '../loading/choice.js';
import { button } from '../parts/layout.js';
import { attempt, notify } from '../parts/notice.js';
import { LENGTHS, specialFields } from './cargo.js';
import { openDialog } from './dialog.js';
import { correctPosition } from './position.js';
import { demoTime, numeric } from './values.js';

/** @import {Child} from '../core/dom.js' */
/** @import {Terminal} from '../core/live.js' */
/** @import {Call, Job, Move, Standing} from '../core/types.js' */
/** @import {Values} from './values.js' */

/** @param {Standing} box As the form showed it. @param {object} changes @returns {Promise<string[]>} Warnings. */
async function amendBox(box, changes) {
  const params = { number: box.container };
  const { warnings } = await edit('GET /containers/{number}', params, ({ in_yard }, condition) => {
    if (!in_yard) throw overtaken();
    checkUntouched(box, in_yard, changes);
    return send('PATCH /containers/{number}', params, changes, condition);
  });
  return warnings;
}

/** @param {Values} values @returns {object} */
const typedFacts = (values) => ({
  weight_kg: numeric(values.weight_kg),
  port: values.port,
  length_ft: numeric(values.length_ft),
  imo_class: values.imo_class ?? 'none',
  reefer: 'reefer' in values,
  out_of_gauge: 'out_of_gauge' in values,
  empty: 'empty' in values,
  bill: values.bill,
  customer: values.customer,
});

/** @param {Standing} box @returns {void} */
function correctFacts(box) {
  openDialog({
    title: `Reweigh or correct ${box.container}`,
    text: 'It stays where it stands, and the plan adapts.',
    fields: [
      { name: 'weight_kg', label: 'Weight (kg)', type: 'number', value: box.weight_kg },
      { name: 'port', label: 'Port', value: box.port },
      { name: 'length_ft', label: 'Length (ft)', value: String(box.length_ft), options: LENGTHS },
      ...(box.call ? [] : [{ name: 'bill', label: 'Bill', value: box.bill }, { name: 'customer', label: 'Customer', value: box.customer }]),
      ...specialFields(box),
    ],
    verb: 'Save facts',
    async action(values, initial) {
      notify(`${box.container} is saved`, await amendBox(box, changesOf(typedFacts(initial), typedFacts(values))));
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
    async action(values, { port }) {
      notify(`${box.container} is rolled to ${values.call}`, await amendBox(box, changesOf({ port }, values)));
    },
  });
}

/** @param {Move[]} moves @returns {string[]} */
const movesAside = (moves) => moves.filter((move) => move.to_label).map((move) => `Move ${move.container} to ${move.to_label}.`);

/** @param {Standing} box @returns {Promise<void>} */
async function gateOut({ container: number, booking }) {
  const preview = await ask('POST /containers/{number}/gate-out', { number, dry_run: true });
  const digging = movesAside(preview.moves).join(' ') || 'Nothing stands on it.';
  openDialog({
    title: `Take ${number} back out of the gate?`,
    text: [digging, booking && ' Its booking expects another in its place.'],
    verb: 'Take it out',
    isFinal: true,
    async action() {
      const { in_yard, moves, warnings } = await send('POST /containers/{number}/gate-out', { number });
      notify(in_yard ? `The crane has its jobs for ${number}` : `${number} has left`, [...movesAside(moves), ...warnings]);
    },
  });
}

/** @param {Standing} box @param {Job[]} jobs Its open ones. @param {Terminal} terminal @returns {Child} What the key may do. */
export function boxActions(box, jobs, { me, blocks, calls }) {
  const open = calls.filter((call) => call.status === 'open');
  const own = open.find((call) => call.id === box.call);
  const others = open.filter((call) => call !== own && call.ports.length > 0);
  const isForTruck = !box.call && (box.category === 'import' || box.category === 'storage');
  const { bill } = box;
  /** @param {Call} call @returns {Promise<void>} */
  const leave = async ({ id }) => {
    const here = location.hash;
    if ((await leaveBehind(id, box.container, true)) && location.hash === here) location.hash = links.workList(id);
  };
  return [
    may(me, 'gate') && button('Correct position', () => correctPosition(box, blocks)),
    may(me, 'planner') && [
      button('Reweigh or correct', () => correctFacts(box)),
      others.length > 0 && button('Roll', () => roll(box, others)),
      own && !own.loading && button('Leave behind', () => leave(own)),
      button('Hold', () => hold(box)),
      box.holds && button('Lift hold', () => liftHold(box)),
    ],
    may(me, 'gate') && isForTruck && [
      button('Appointment', () => appoint(box)),
      bill && !box.empty && button('Release', () => release(bill, demoTime({ me, blocks }))),
    ],
    may(me, 'gate') && !jobs.some((job) => job.kind === 'deliver') && (isForTruck
      ? h('a.button', { href: links.pickups(undefined, box.container) }, 'Pick up')
      : button('Gate out', () => attempt(`${box.container} cannot be taken out`, () => gateOut(box)))),
  ];
}
