// A call's loading: its stow plan, each block's work, a restack, the start, and the progress.

import { get, getIfAny, send, url } from '../core/api.js';
import { h } from '../core/dom.js';
import { boxes, count, duration, moment, NONE, number } from '../core/format.js';
import { naturally } from '../core/labels.js';
import { may } from '../core/roles.js';
import { amendQuery, links } from '../core/route.js';
import { openDialog } from '../forms/dialog.js';
import { movesTable } from '../loading/moves.js';
import { fetchList, orderOf, pathOf, stowPanel } from '../loading/order.js';
import { progressPanel } from '../loading/progress.js';
import { restackMoves, restackPanel } from '../loading/restack.js';
import { stepsPanel } from '../loading/steps.js';
import { csvButton } from '../parts/download.js';
import { badge, button, figures, heading, link, nothing, panel, rowButton, warnings } from '../parts/layout.js';
import { notify } from '../parts/notice.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {View} from '../core/live.js' */
/** @import {Call, Move, StowPlan, WorkList} from '../core/types.js' */
/** @import {Order} from '../loading/order.js' */

/** A plan that fits badly has a warning for each box. */
const MOST_WARNINGS = 5;

/** @param {Call} call @param {WorkList} list @param {Order} order @param {string} how @param {boolean} byJobs @returns {void} */
function start({ id, vessel, due }, list, order, how, byJobs) {
  const loaded = `${boxes(list.moves.length - list.relocations)} ${how.toLowerCase()}`;
  const text = byJobs
    ? `The cranes get their jobs for ${loaded}. The call closes with its last box.`
    : `This takes ${loaded} out of the yard, and closes the call. It cannot be undone.`;
  const notes = [due > 0 && `Booked and not here: ${boxes(due)}.`, order.leave.length > 0 && `Left behind: ${order.leave.join(', ')}.`];
  openDialog({
    title: `Load ${vessel}?`,
    text: [text, ...notes].filter(Boolean).join(' '),
    verb: byJobs ? 'Send jobs to the cranes' : 'Load and close',
    isFinal: !byJobs,
    async action() {
      const { relocations, warnings: doubts } = await send('POST', pathOf(id), order);
      amendQuery({ leave: null });
      notify(`${vessel} is ${byJobs ? 'loading' : 'loaded'}, with ${count(relocations, 'rehandle')}`, doubts.slice(0, MOST_WARNINGS));
    },
  });
}

/** @param {string[]} leave @returns {void} */
const setLeft = (leave) => amendQuery({ leave: leave.join() || null });

/** @param {string[]} leave @returns {Child} */
const leftPanel = (leave) => leave.length > 0 && panel('Left behind', null,
  h('p.muted', 'These stay in the yard with no call, until they are rolled or taken out.'),
  h('ul.column', leave.map((one) => h('li.heading', one,
    rowButton('Load after all', one, () => setLeft(leave.filter((other) => other !== one)))))));

/** @param {Move[]} moves @param {string | null} chosen @returns {Child} */
function blockChoice(moves, chosen) {
  const blocks = [...new Set(moves.map((move) => move.block))].sort(naturally);
  /** @param {string | null} block @returns {Tag} */
  const choice = (block) =>
    h('button', { type: 'button', 'aria-pressed': block === chosen, onclick: () => amendQuery({ block }) }, block ?? 'All blocks');
  return blocks.length > 1 && h('div.segments.screen-only', { role: 'group', 'aria-label': 'Block' }, [null, ...blocks].map(choice));
}

/** @param {WorkList} list @returns {Tag} */
function totals({ moves, relocations, travel_bays, steps }) {
  const waiting_s = steps.reduce((sum, step) => sum + step.waiting_s, 0);
  return figures([
    { label: 'Boxes to load', value: number(moves.length - relocations) },
    { label: 'Rehandles', value: number(relocations) },
    { label: 'Crane travel', value: count(travel_bays, 'bay') },
    steps.length === 0 ? { label: 'Quay waits', value: NONE, note: 'known only with a stow plan' }
      : { label: 'Quay waits', value: duration(waiting_s), note: 'all its cranes together', tone: waiting_s > 0 && 'warn' },
  ]);
}

/** @type {View} */
export async function workListView({ parts: [, id], query: asked }, terminal) {
  /** @type {Call} */
  const call = await get(url`/calls/${id}`);
  const list = await fetchList(call, orderOf(id, asked));
  /** @type {StowPlan | null} Asked for only where there is one, since a browser logs each refusal as an error. */
  const plan = call.has_stow_plan ? await getIfAny(url`/calls/${id}/stow-plan`) : null;
  const order = list.order ?? { sequence: undefined, leave: [] };
  const mayChange = call.status === 'open' && may(terminal.me, 'planner');
  const mayStart = mayChange && !call.loading;
  const byJobs = terminal.blocks.some((block) => block.confirm_jobs && list.moves.some((move) => move.block === block.id));
  const how = (order.sequence && 'In the order named') || (plan ? 'By the stow plan' : 'By port and weight');
  const state = list.dry_run ? badge(`${how}, not yet made`) : badge(call.loading ? 'As issued' : 'Loaded', 'good');
  /** @param {Move} move @returns {Child} */
  const leaveButton = ({ kind, container }) =>
    kind === 'load' && rowButton('Leave behind', container, () => setLeft([...order.leave, container]));
  return {
    title: `Loading of ${call.vessel}`,
    draw(query) {
      const block = list.moves.find((move) => move.block === query.get('block'))?.block ?? null;
      const moves = list.moves.filter((move) => block === null || move.block === block);
      return [
        heading(`Loading of ${call.vessel} ${call.voyage}`,
          [link(links.call(id), id), ` · departs ${moment(call.departs_at)} · ${count(call.quay_cranes, 'quay crane')}`],
          // The service's file has every box in the usual order, so it would not match the list on the screen.
          !list.order && csvButton('Save CSV', pathOf(id), `${id}-work-list`),
          button('Print', () => print()),
          mayStart && button('Start loading', () => start(call, list, order, how, byJobs), 'primary')),
        totals(list),
        h('div.loading',
          (mayChange || call.loading) && h('div.column.beside.screen-only',
            call.loading && progressPanel(call, call.loading, terminal),
            mayChange && stowPanel(call, plan, order, list.swap_saving),
            mayStart && [leftPanel(order.leave), restackPanel(call)]),
          h('div.column',
            mayStart && restackMoves(),
            h('div.screen-only', stepsPanel(list, plan?.step_s, call.loading)),
            h('div.work-list', panel('Moves', h('div.actions', state, blockChoice(list.moves, block)),
              warnings(list.warnings.slice(0, MOST_WARNINGS)),
              list.warnings.length > MOST_WARNINGS && h('p.muted', `And ${count(list.warnings.length - MOST_WARNINGS, 'more warning')}.`),
              moves.length === 0 ? nothing('No box of this call is in the yard.')
                : movesTable('Moves', moves, mayStart ? [{ head: 'Change', cell: leaveButton, kind: 'screen-only' }] : []))))),
      ];
    },
  };
}
