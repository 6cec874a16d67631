// A loading that has begun: how far it is, and pausing it or calling it off.

import { h } from '../core/dom.js';
import { count, number } from '../core/format.js';
import { refresh } from '../core/live.js';
import { may } from '../core/roles.js';
import { links } from '../core/route.js';
import { send } from '../core/writes.js';
import { openDialog } from '../forms/dialog.js';
import { badge, button, meter, panel } from '../parts/layout.js';
import { attempt, notify } from '../parts/notice.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {Block, Call, Identity, Progress} from '../core/types.js' */

/** @param {Call} call @returns {void} */
function callOff({ id, vessel }) {
  openDialog({
    title: `Call off the loading of ${vessel}?`,
    text: 'The boxes that are aboard stay so, and the next loading takes the others.',
    verb: 'Call off loading',
    isFinal: true,
    async action() {
      await send('DELETE /calls/{call}/load-out', { call: id });
      notify('The loading is called off');
    },
  });
}

/** @param {Call} call @param {Progress} progress @param {Identity} me @param {Block[]} blocks Its own. @returns {Tag} */
export function progressPanel(call, { paused, aboard, to_load, relocations, stow_step, queues = {} }, me, blocks) {
  const toggle = () => attempt('The loading is unchanged', () =>
    send(`POST /calls/{call}/load-out/${paused ? 'resume' : 'pause'}`, { call: call.id }).then(refresh));
  const cranes = blocks.filter((block) => block.confirm_jobs || block.summary.open_jobs);
  const steps = Object.entries(queues).map(([queue, step]) => `${queue} at step ${step}`);
  return panel('Progress', badge(paused ? 'Paused' : 'Loading', paused ? 'warn' : 'good'),
    meter(aboard, aboard + to_load),
    h('p', h('strong', `${number(aboard)} of ${number(aboard + to_load)} aboard`),
      steps.length > 0 ? `, ${steps.join(', ')}` : stow_step != null && `, at step ${stow_step}`,
      `, with ${count(relocations, 'rehandle')} so far.`),
    h('div.actions', cranes.map(({ id, summary }) =>
      h('a.button', { href: links.crane(id) }, `Crane ${id}, ${count(summary.open_jobs ?? 0, 'job')}`))),
    may(me, 'planner') && h('div.actions', button(paused ? 'Resume' : 'Pause', toggle), button('Call off', () => callOff(call))));
}
