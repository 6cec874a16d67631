// The crane's moves for loading a call, to print, and the load-out itself.

import { asRefusal, get, send, url } from '../core/api.js';
import { h } from '../core/dom.js';
import { boxes, count, moment, number } from '../core/format.js';
import { reload } from '../core/live.js';
import { may } from '../core/roles.js';
import { links } from '../core/route.js';
import { openDialog } from '../forms/dialog.js';
import { Form, submit } from '../forms/form.js';
import { names } from '../forms/values.js';
import { csvButton } from '../parts/download.js';
import { badge, button, figures, heading, link, nothing, panel, table } from '../parts/layout.js';
import { notify } from '../parts/notice.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {View} from '../core/live.js' */
/** @import {Call, WorkList} from '../core/types.js' */

const form = new Form('stow');
/** The stow plan's order for each call that has been given one. @type {Map<string, string[] | undefined>} */
const sequences = new Map();

/** @param {string} id @returns {string} */
const pathOf = (id) => url`/calls/${id}/load-out`;

/** @param {Call} call @returns {Promise<WorkList>} */
async function fetchList({ id, status }) {
  const sequence = status === 'open' && sequences.get(id);
  if (sequence) {
    try {
      return await send('POST', pathOf(id), { sequence, dry_run: true });
    } catch (error) {
      const { status: code, message } = asRefusal(error);
      if (code !== 422) throw error;
      sequences.delete(id);
      notify('The stow plan no longer matches the yard, so the list is by priority', [message]);
    }
  }
  return get(pathOf(id));
}

/** @param {Call} call @returns {void} */
function loadOut({ id, vessel, arrived, due }) {
  const sequence = sequences.get(id);
  openDialog({
    title: `Load out ${vessel}?`,
    text: `This takes ${boxes(arrived)} out of the yard ${sequence ? 'in the stow plan’s order' : 'by priority'}, ` +
      'and closes the call. It cannot be undone.' + (due ? ` Booked and not here: ${boxes(due)}.` : ''),
    verb: 'Load out and close',
    isFinal: true,
    async action() {
      const { relocations } = await send('POST', pathOf(id), { sequence });
      notify(`${vessel} is loaded, with ${count(relocations, 'relocation')}`);
    },
  });
}

/** @param {string} id @returns {Tag} */
function stowPanel(id) {
  const field = form.field({
    name: 'sequence', label: 'Container numbers', type: 'textarea', value: sequences.get(id)?.join('\n'),
    hint: 'All the call’s boxes in order, one to a line. If blank, far ports and heavy boxes load first.',
  });
  return panel('Stow plan', null, form.draw(field, submit('Use this order', ''), async (values) => {
    const sequence = names(values.sequence);
    if (sequence) await send('POST', pathOf(id), { sequence, dry_run: true });
    sequences.set(id, sequence);
    await reload();
  }));
}

/** @param {WorkList} list @returns {Tag} */
function movesTable({ moves }) {
  if (moves.length === 0) return nothing('No box of this call is in the yard.');
  return table('Moves', moves, [
    { head: 'Step', cell: (_, index) => index + 1, kind: 'number' },
    { head: 'Move', cell: (move) => (move.kind === 'load' ? 'Load' : badge('Relocate', 'warn')) },
    { head: 'Container', cell: (move) => link(links.container(move.container), move.container) },
    { head: 'From', cell: (move) => h('strong', move.from_label) },
    { head: 'To', cell: (move) => (move.to_label ? h('strong', move.to_label) : 'Vessel') },
  ]);
}

/** @type {View} */
export async function workListView({ parts: [, id] }, { me }) {
  /** @type {Call} */
  const call = await get(url`/calls/${id}`);
  const list = await fetchList(call);
  const isStowed = list.dry_run && Boolean(sequences.get(id));
  const mayLoad = call.status === 'open' && may(me, 'planner');
  const order = isStowed ? 'In the stow plan’s order' : 'By priority';
  return {
    title: `Work list for ${call.vessel}`,
    draw: () => [
      heading(`Work list for ${call.vessel} ${call.voyage}`,
        [link(links.call(id), id), ` · departs ${moment(call.departs_at)}`],
        // The service's file is always by priority, so it would not match the list on the screen.
        !isStowed && csvButton('Save CSV', pathOf(id), `${id}-work-list`),
        button('Print', () => print()),
        mayLoad && button('Load out', () => loadOut(call), 'primary')),
      figures([
        { label: 'Boxes to load', value: number(list.moves.length - list.relocations) },
        { label: 'Relocations', value: number(list.relocations) },
        { label: 'Crane travel', value: count(list.travel_bays, 'bay') },
      ]),
      h('div.work-list',
        panel('Moves', list.dry_run ? badge(`${order}, not yet made`) : badge('Loaded', 'good'), movesTable(list)),
        mayLoad && h('div.screen-only', stowPanel(id))),
    ],
  };
}
