// The gate's other lane: a truck that comes for a box, and where it finds it.

import { h } from '../core/dom.js';
import { count, moment } from '../core/format.js';
import { readBlocks, readings } from '../core/live.js';
import { may } from '../core/roles.js';
import { amendQuery, links } from '../core/route.js';
import { redraw } from '../core/screen.js';
import { ask, send } from '../core/writes.js';
import { LENGTHS } from '../forms/cargo.js';
import { openDialog } from '../forms/dialog.js';
import { Form, submit, submitPreview } from '../forms/form.js';
import { demoTime, instant, numeric } from '../forms/values.js';
import { pickupsTable } from '../imports/tables.js';
import { button, heading, nothing, panel, warnings } from '../parts/layout.js';
import { notify } from '../parts/notice.js';
import { slip, ticketBadge } from '../parts/ticket.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {Terminal, View} from '../core/live.js' */
/** @import {Pickup} from '../core/types.js' */

const SHOWN = 10;

const form = new Form('pickup', 'Get box');
/** The form's last answer, which is shown without waiting for a poll. @type {{pickup: Pickup, isPreview: boolean} | null} */
let last = null;

/** @returns {void} */
function forget() {
  last = null;
  redraw();
}

/** @param {typeof last} answer @returns {void} */
function answered(answer) {
  last = answer;
  amendQuery({ pickup: answer && !answer.isPreview ? answer.pickup.id : null });
}

/** @param {Terminal} terminal @param {string | null} box @returns {Tag} */
function pickupForm(terminal, box) {
  const fields = form.fields([
    { name: 'container', label: 'Container number', value: box, props: { autocapitalize: 'characters' } },
    { name: 'bill', label: 'Bill', hint: 'With no number, the truck gets its easiest box' },
    { name: 'line', label: 'Line', hint: 'For any of its empties' },
    { name: 'size_type', label: 'Type of empty', hint: 'Such as 40HC or 22U1' },
    { name: 'length_ft', label: 'Length (ft)', options: [['', 'As the bill has'], ...LENGTHS] },
    { name: 'truck', label: 'Truck' },
    { name: 'arrived_at', label: 'Arrived, if not now', type: 'datetime-local' },
  ]);
  return form.draw(fields, [submit('Get box'), submitPreview('Preview only')], async ({ preview, ...values }, element) => {
    const truck = { ...values, length_ft: numeric(values.length_ft), arrived_at: instant(values.arrived_at) ?? demoTime(terminal) };
    // If this truck is refused, the box of the one before must not be taken for its own.
    answered(null);
    const pickup = await (preview ? ask('POST /pickups', { dry_run: true }, truck) : send('POST /pickups', {}, truck));
    if (!element.isConnected) return preview || notify(`The truck gets ${pickup.container}`, [`it stands at ${pickup.label}`, ...pickup.warnings]);
    answered({ pickup, isPreview: Boolean(preview) });
    if (preview) return;
    amendQuery({ box: null });
    element.reset();
  });
}

/** @param {Pickup} pickup @returns {void} */
function withdraw({ id, container }) {
  openDialog({
    title: 'Withdraw this pick-up?',
    text: `For one posted by mistake, or a truck that has given up. ${container} stays in the yard.`,
    verb: 'Withdraw pick-up',
    isFinal: true,
    async action() {
      notify('The pick-up is withdrawn', (await send('DELETE /pickups/{pickup}', { pickup: id })).warnings);
    },
  });
}

/** @param {Pickup} pickup @param {boolean} isPreview @param {boolean} isClerk @returns {Tag} */
function ticket(pickup, isPreview, isClerk) {
  const { container, block, label, bill, truck, moves, relocations, voided } = pickup;
  const aside = moves.flatMap((move) => (move.to_label ? `${move.container} to ${move.to_label}` : []));
  return panel(truck ? `Truck ${truck}` : 'Box', ticketBadge({ isPreview, voided }),
    h('p.muted', [bill && `Bill ${bill}`, moment(pickup.arrived_at)].filter(Boolean).join(' · ')),
    slip({ isPreview, voided },
      h('p.container-number', container),
      h('p.slot-label', label),
      h('p.slot-words', `Block ${block}`),
      h('p.reason', relocations > 0 ? `The crane first moves ${count(relocations, 'box', 'boxes')}: ${aside.join(', ')}.` : 'Nothing stands on it.')),
    warnings(pickup.warnings),
    !isPreview && !voided && h('div.actions',
      moves[0].job && h('a.button', { href: links.crane(block) }, 'Crane screen'),
      isClerk && button('Withdraw', () => withdraw(pickup))));
}

/** @type {View} */
export async function pickupsView(route, terminal) {
  const id = route.query.get('pickup');
  const isClerk = may(terminal.me, 'gate');
  const [{ pickups }, named, blocks] = await Promise.all([
    readings.read('GET /pickups', { limit: SHOWN }),
    id ? readings.read('GET /pickups/{pickup}', { pickup: id }) : null,
    terminal.me.demo ? readBlocks(readings) : terminal.blocks,
  ]);
  /** @param {string | null} wanted @returns {Child} */
  const shown = (wanted) => {
    if (!wanted && last?.isPreview) return ticket(last.pickup, true, isClerk);
    // A clerk must never read out another lane's box. Only a screen with no form follows the latest truck.
    const pickup = wanted ? [named, last?.pickup, ...pickups].find((one) => one?.id === wanted) : !isClerk && pickups[0];
    return pickup ? ticket(pickup, false, isClerk) : panel('Box', null, nothing('The next truck’s box appears here.'));
  };
  return {
    title: 'Pick-ups',
    draw: (query) => [
      heading('Pick-ups', isClerk ? 'Give the box, or its bill.' : 'The latest truck’s box.',
        h('a.button', { href: links.gate() }, 'Boxes coming in')),
      h('div.gate', { mounted: forget },
        isClerk && panel('Truck at the gate', null, pickupForm({ ...terminal, blocks }, query.get('box'))),
        h('div.ticket', { 'aria-live': 'polite' }, shown(query.get('pickup')))),
      panel('Latest pick-ups', null, pickupsTable(pickups)),
    ],
  };
}
