// A ship's discharge: how far it has come, the next box's slot, and what is still aboard.

import { h } from '../core/dom.js';
import { cargoKind, moment, NONE, number, percent } from '../core/format.js';
import { readBlocks, readings } from '../core/live.js';
import { may } from '../core/roles.js';
import { amendQuery, links } from '../core/route.js';
import { send } from '../core/writes.js';
import { cancelCall, editCall } from '../forms/call.js';
import { LENGTHS } from '../forms/cargo.js';
import { openDialog } from '../forms/dialog.js';
import { Form, submit } from '../forms/form.js';
import { demoTime, instant, numeric } from '../forms/values.js';
import { appoint, hold, liftHold } from '../imports/news.js';
import { dischargesTable } from '../imports/tables.js';
import { badge, button, commas, figures, heading, link, nothing, panel, rowButton, table, warnings } from '../parts/layout.js';
import { notify } from '../parts/notice.js';
import { slotSlips, ticketBadge } from '../parts/ticket.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {Terminal, View} from '../core/live.js' */
/** @import {Discharge, Identity, ListedBox} from '../core/types.js' */

const DISCHARGES_SHOWN = 8;
/** More rows would stall the page with every box. */
const ABOARD_SHOWN = 200;

const form = new Form('discharge', 'Get slot');
/** The form's last answer, which is shown without waiting for a poll. @type {Discharge | null} */
let last = null;

/** @param {string} call @param {Terminal} terminal @returns {Tag} */
function dischargeForm(call, terminal) {
  const fields = form.fields([
    { name: 'containers[0].number', label: 'Container number', required: true, props: { autocapitalize: 'characters' } },
    { name: 'containers[0].length_ft', label: 'Length (ft)', options: [['', 'As listed'], ...LENGTHS] },
    { name: 'discharged_at', label: 'Discharged, if not now', type: 'datetime-local' },
  ]);
  return form.draw(fields, submit('Get slot'), async (values, element) => {
    const containers = [{ number: values['containers[0].number'], length_ft: numeric(values['containers[0].length_ft']) }];
    amendQuery({ discharge: null });
    last = await send('POST /discharges', {}, { call, containers, discharged_at: instant(values.discharged_at) ?? demoTime(terminal) });
    const [{ container, label }] = last.placements;
    if (!element.isConnected) return notify(`${container} is recorded`, [`it goes to ${label}`, ...last.warnings]);
    amendQuery({ discharge: last.id });
    element.reset();
  });
}

/** @param {Discharge} discharge @returns {void} */
function withdraw({ id, placements }) {
  openDialog({
    title: 'Withdraw this discharge?',
    text: `For one posted by mistake. ${placements.map((placed) => placed.container).join(', ')} will be aboard again.`,
    verb: 'Withdraw discharge',
    isFinal: true,
    async action() {
      notify('The discharge is withdrawn', (await send('DELETE /discharges/{discharge}', { discharge: id })).warnings);
    },
  });
}

/** @param {Discharge | null | undefined | false} discharge @param {boolean} isClerk @returns {Tag} */
function ticket(discharge, isClerk) {
  if (!discharge) return panel('Slot', null, nothing('The next box’s slot appears here.'));
  const { block, placements, voided, onward_call } = discharge;
  const standing = { isPreview: false, voided };
  return panel('Slot', ticketBadge(standing),
    h('p.muted', moment(discharge.discharged_at), onward_call && [' · it goes on with ', link(links.call(onward_call), onward_call)]),
    slotSlips(discharge, standing),
    warnings(discharge.warnings),
    !voided && h('div.actions',
      h('a.button', { href: links.block(block, { box: placements[0].container }) }, 'Show in the block'),
      isClerk && button('Withdraw', () => withdraw(discharge))));
}

/** @param {string} call @param {string} container @returns {void} */
function takeOff(call, container) {
  openDialog({
    title: `Take ${container} off the list?`,
    text: 'For a box that stays aboard, or never was.',
    verb: 'Take it off',
    isFinal: true,
    async action() {
      await send('DELETE /calls/{call}/discharge-list/{number}', { call, number: container });
      notify(`${container} is off the list`);
    },
  });
}

/** @param {string} call @param {ListedBox[]} aboard @param {Identity} me @returns {Child} */
function aboardTable(call, aboard, me) {
  /** @param {ListedBox} box @returns {Child} */
  const actions = (box) => {
    const subject = { ...box, container: box.number };
    return h('span.row-actions',
      may(me, 'gate') && !box.onward_call && rowButton('Appointment', box.number, () => appoint(subject)),
      may(me, 'planner') && [
        box.holds.length > 0 ? rowButton('Lift hold', box.number, () => liftHold(subject)) : rowButton('Hold', box.number, () => hold(subject)),
        rowButton('Take off', box.number, () => takeOff(call, box.number)),
      ]);
  };
  return [
    table('Still aboard', aboard.slice(0, ABOARD_SHOWN), [
      { head: 'Container', cell: (box) => [h('strong', box.number), box.holds.length > 0 && [' ', badge(`Held: ${box.holds.join(', ')}`, 'bad')]] },
      { head: 'Size and cargo', cell: cargoKind },
      { head: 'Bill', cell: (box) => box.bill ?? NONE },
      { head: 'Customer', cell: (box) => box.customer ?? NONE, kind: 'wrap' },
      { head: 'Leaves', cell: ({ onward_call, port, appointment }) =>
        (onward_call ? `With ${onward_call}, for ${port}` : `By truck${appointment ? `, ${moment(appointment.from)}` : ''}`) },
      { head: 'Actions', cell: actions, kind: 'screen-only' },
    ], (box) => box.number),
    aboard.length > ABOARD_SHOWN && h('p.muted', `The first ${number(ABOARD_SHOWN)} of ${number(aboard.length)}.`),
  ];
}

/** @type {View} */
export async function dischargeView({ parts: [, id], query: firstQuery }, terminal) {
  const { me } = terminal;
  const chosen = firstQuery.get('discharge');
  const [call, list, { discharges }, named, blocks] = await Promise.all([
    readings.read('GET /calls/{call}', { call: id }),
    readings.read('GET /calls/{call}/discharge-list', { call: id }),
    readings.read('GET /discharges', { call: id, limit: DISCHARGES_SHOWN }),
    chosen ? readings.read('GET /discharges/{discharge}', { discharge: chosen }) : null,
    me.demo ? readBlocks(readings) : terminal.blocks,
  ]);
  const aboard = list.containers.filter((box) => !box.discharge);
  const isClerk = may(me, 'gate') && call.status !== 'cancelled';
  const mayChange = call.status === 'open' && may(me, 'planner');
  /** @param {string | null} wanted @returns {Discharge | null | undefined | false} */
  const shown = (wanted) => (wanted ? [named, last, ...discharges].find((one) => one?.id === wanted) : !isClerk && discharges[0]);
  return {
    title: `Discharge of ${call.vessel}`,
    draw: (query) => [
      heading([`Discharge of ${call.vessel} ${call.voyage} `, call.status === 'cancelled' && badge('Cancelled')],
        [id, ` · departs ${moment(call.departs_at)} · `, commas(list.blocks.map((block) => link(links.block(block), `Block ${block}`))),
          call.blocks_chosen && ', chosen by the service'],
        mayChange && [button('Edit call', () => editCall(call)), call.ports.length === 0 && button('Cancel call', () => cancelCall(call))],
        call.ports.length > 0 && h('a.button', { href: links.call(id) }, 'Its exports')),
      figures([
        { label: 'Discharged', value: number(list.discharged), note: `${percent(list.discharged, list.listed)} of ${number(list.listed)} listed` },
        { label: 'Still aboard', value: number(list.listed - list.discharged) },
        { label: 'Transhipments', value: number(aboard.filter((box) => box.onward_call).length), note: 'among them' },
        { label: 'Held', value: number(aboard.filter((box) => box.holds.length > 0).length), note: 'among them' },
      ]),
      h('div.gate',
        isClerk && panel('Box off the ship', null, dischargeForm(id, { ...terminal, blocks })),
        h('div.ticket', { 'aria-live': 'polite' }, ticket(shown(query.get('discharge')), isClerk))),
      panel('Latest discharges', null, dischargesTable(id, discharges)),
      panel('Still aboard',
        mayChange && h('a.button', { href: links.dischargeListFile(id), class: list.listed === 0 && 'primary' }, 'Import the list'),
        aboard.length > 0 ? aboardTable(id, aboard, me) : nothing(list.listed > 0 ? 'Every listed box has been discharged.' : 'There is no discharge list yet.')),
    ],
  };
}
