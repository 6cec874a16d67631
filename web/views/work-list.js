// A call's loading: its stow plan, each block's work, a restack, the start, and the progress.

import { aboutCall } from '../core/changes.js';
import { h } from '../core/dom.js';
import { edit, isSame, overtaken } from '../core/edits.js';
import { boxes, count, duration, moment, NONE, number } from '../core/format.js';
import { naturally } from '../core/labels.js';
import { readings } from '../core/live.js';
import { may } from '../core/roles.js';
import { amendQuery, links } from '../core/route.js';
import { send } from '../core/writes.js';
import { openDialog } from '../forms/dialog.js';
import { leaveBehind, leftPanel } from '../loading/choice.js';
import { movesTable } from '../loading/moves.js';
import { progressPanel } from '../loading/progress.js';
import { restackMoves, restackPanel } from '../loading/restack.js';
import { stepsPanel } from '../loading/steps.js';
import { stowPanel } from '../loading/stow-plan.js';
import { csvButton } from '../parts/download.js';
import { badge, button, figures, heading, link, nothing, panel, rowButton, warnings } from '../parts/layout.js';
import { notify } from '../parts/notice.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {View} from '../core/live.js' */
/** @import {Block, Call, LoadChoice, Move, WorkList} from '../core/types.js' */

/** A plan that fits badly has a warning for each box. The gravest come first. */
const MOST_WARNINGS = 5;

/** @param {Move[]} moves @returns {Move[]} */
const loadsIn = (moves) => moves.filter((move) => move.kind === 'load');

/** @param {Call} call @param {WorkList} list @param {LoadChoice} choice @param {string} how @param {Block[]} blocks @returns {void} */
function start({ id, vessel, due }, list, choice, how, blocks) {
  const loads = loadsIn(list.moves);
  const atOnce = loads.filter((move) => !blocks.find((block) => block.id === move.block)?.confirm_jobs);
  const byJobs = atOnce.length < loads.length;
  const plainBlocks = [...new Set(atOnce.map((move) => move.block))].join(', ');
  const notes = [
    byJobs
      ? `The cranes get their jobs for ${boxes(loads.length - atOnce.length)} ${how.toLowerCase()}. The call closes with its last box.`
      : `This takes ${boxes(loads.length)} ${how.toLowerCase()} out of the yard, and closes the call. It cannot be undone.`,
    byJobs && atOnce.length > 0 && `No crane confirms jobs in ${plainBlocks}, so its ${boxes(atOnce.length)} go aboard in the record at once.`,
    due > 0 && `Booked and not here: ${boxes(due)}.`,
    choice.leave.length > 0 && `Left behind: ${choice.leave.join(', ')}.`,
  ];
  openDialog({
    title: `Load ${vessel}?`,
    text: notes.filter(Boolean).join(' '),
    verb: byJobs ? 'Send jobs to the cranes' : 'Load and close',
    isFinal: atOnce.length > 0,
    async action() {
      // With no condition, since every truck changes the call's tag. The service checks the choice once more itself.
      const { relocations, warnings: doubts } = await edit('GET /calls/{call}/load-choice', { call: id }, (now) => {
        if (!isSame(now, choice)) throw overtaken();
        return send('POST /calls/{call}/load-out', { call: id }, {});
      });
      notify(`${vessel} is ${byJobs ? 'loading' : 'loaded'}, with ${count(relocations, 'rehandle')}`, doubts.slice(0, MOST_WARNINGS));
    },
  });
}

/** @param {string[]} all @returns {Child} */
function doubts(all) {
  const rest = all.slice(MOST_WARNINGS);
  return [warnings(all.slice(0, MOST_WARNINGS)), rest.length > 0 && h('details', h('summary', count(rest.length, 'more warning')), warnings(rest))];
}

/** @param {Move[]} moves @param {string | null} chosen @returns {Child} */
function blockChoice(moves, chosen) {
  const blocks = [...new Set(moves.map((move) => move.block))].sort(naturally);
  /** @param {string | null} block @returns {Tag} */
  const choice = (block) =>
    h('button', { type: 'button', 'aria-pressed': block === chosen, onclick: () => amendQuery({ block }) }, block ?? 'All blocks');
  return blocks.length > 1 && h('div.segments.screen-only', { role: 'group', 'aria-label': 'Block' }, [null, ...blocks].map(choice));
}

/** @param {Move[]} moves Those that are shown. @param {WorkList | null} whole The list, if they are all of it. @returns {Tag} */
function totals(moves, whole) {
  const loads = loadsIn(moves).length;
  const counts = [{ label: 'Boxes to load', value: number(loads) }, { label: 'Rehandles', value: number(moves.length - loads) }];
  if (!whole) return figures(counts);
  const waiting_s = whole.steps.reduce((sum, step) => sum + step.waiting_s, 0);
  return figures([
    ...counts,
    { label: 'Crane travel', value: count(whole.travel_bays, 'bay') },
    whole.steps.length === 0 ? { label: 'Quay waits', value: NONE, note: 'known only with a stow plan' }
      : { label: 'Quay waits', value: duration(waiting_s), note: 'all its cranes together', tone: waiting_s > 0 && 'warn' },
  ]);
}

/** @type {View} */
export async function workListView({ parts: [, id] }, { me, blocks }) {
  const params = { call: id };
  const call = await readings.read('GET /calls/{call}', params);
  const current = call.loading ? true : undefined;
  const [list, choice, plan, cranes] = await Promise.all([
    readings.read('GET /calls/{call}/load-out', { ...aboutCall(call), current }),
    readings.read('GET /calls/{call}/load-choice', params),
    // Asked for only where there is one, since a browser logs each refusal as an error.
    call.has_stow_plan ? readings.read('GET /calls/{call}/stow-plan', params) : null,
    Promise.all(call.loading ? call.blocks.map((block) => readings.read('GET /blocks/{block}', { block })) : []),
  ]);
  const mayChange = call.status === 'open' && may(me, 'planner');
  const mayStart = mayChange && !call.loading;
  const how = (choice.sequence && 'In the order named') || (plan ? 'By the stow plan' : 'By port and weight');
  const state = list.dry_run ? badge(`${how}, not yet made`) : badge(call.loading ? 'As it stands now' : 'Loaded', 'good');
  /** @param {Move} move @returns {Child} */
  const leaveButton = ({ kind, container }) =>
    kind === 'load' && rowButton('Leave behind', container, () => leaveBehind(id, container, true));
  return {
    title: `Loading of ${call.vessel}`,
    draw(query) {
      const block = list.moves.find((move) => move.block === query.get('block'))?.block ?? null;
      const moves = list.moves.filter((move) => block === null || move.block === block);
      const file = [id, block, 'work-list'].filter(Boolean).join('-');
      return [
        heading([`Loading of ${call.vessel} ${call.voyage}`, block && `, block ${block}`],
          [link(links.call(id), id), ` · departs ${moment(call.departs_at)} · ${count(call.quay_cranes, 'quay crane')}`],
          csvButton('Save CSV', 'GET /calls/{call}/load-out', { call: id, block, current }, file),
          button('Print', () => print()),
          mayStart && button('Start loading', () => start(call, list, choice, how, blocks), 'primary')),
        totals(moves, block ? null : list),
        h('div.loading',
          (mayChange || call.loading) && h('div.column.beside.screen-only',
            call.loading && progressPanel(call, call.loading, me, cranes),
            mayChange && stowPanel(call, plan, choice, list.swap_saving),
            mayStart && [leftPanel(id, choice), restackPanel(call)]),
          h('div.column',
            mayStart && restackMoves(),
            h('div.screen-only', stepsPanel(list, plan?.step_s, call.loading)),
            h('div.work-list', panel('Moves', h('div.actions', state, blockChoice(list.moves, block)),
              doubts(list.warnings),
              moves.length === 0 ? nothing('No box of this call is in the yard.')
                : movesTable('Moves', moves, mayStart ? [{ head: 'Change', cell: leaveButton, kind: 'screen-only' }] : []))))),
      ];
    },
  };
}
