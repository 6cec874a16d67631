// The report on a period: the yard's days, and what stackplan would have saved.

import { h } from '../core/dom.js';
import { moment, number } from '../core/format.js';
import { readings } from '../core/live.js';
import { may } from '../core/roles.js';
import { links } from '../core/route.js';
import { send } from '../core/writes.js';
import { openDialog } from '../forms/dialog.js';
import { Form, submit } from '../forms/form.js';
import { instant } from '../forms/values.js';
import { button, heading, nothing, panel } from '../parts/layout.js';
import { notify } from '../parts/notice.js';
import { partsPanel, verdictPanel, worthPanel } from '../report/comparison.js';
import { daysPanel } from '../report/days.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {View} from '../core/live.js' */
/** @import {CatchingUp, PilotReport} from '../core/types.js' */

const form = new Form('period', 'Show');

/** @param {URLSearchParams} query @returns {Tag} */
function periodForm(query) {
  const fields = form.fields([
    { name: 'from', label: 'From', type: 'datetime-local', value: query.get('from') },
    { name: 'until', label: 'Until', type: 'datetime-local', value: query.get('until') },
    { name: 'rate', label: 'Cost of a crane hour', type: 'number', value: query.get('rate'), props: { step: 'any', min: 0 } },
  ]);
  return h('div.screen-only', panel('Period', null, form.draw(fields, submit('Show'), async (values) => {
    location.hash = links.report(values);
  })));
}

/** @returns {void} */
function restart() {
  openDialog({
    title: 'Start the twin again?',
    text: 'It forgets its own stacks, and goes on from the real ones. The figures so far are kept.',
    verb: 'Start again',
    isFinal: true,
    async action() {
      await send('POST /twin', {});
      notify('The twin has started from the real yard');
    },
  });
}

/** @type {View} */
export async function reportView({ query }, { me }) {
  const [from, until] = ['from', 'until'].map((name) => instant(query.get(name) ?? undefined));
  const answer = /** @type {PilotReport | CatchingUp} */ (await readings.read('GET /report', { from, until, rate: query.get('rate') ?? undefined }));
  if ('behind' in answer) {
    const waiting = nothing(`The twin is catching up, with about ${number(answer.behind)} moves to go.`);
    return { title: 'Report', draw: () => [heading('Report', ''), periodForm(query), h('div.panel', waiting)] };
  }
  const hasImports = answer.by_flow.some(({ name, actual }) => name === 'imports' && actual.boxes_out > 0);
  const worth = hasImports ? readings.readAside('GET /report/worth', { from, until }) : null;
  const isCompared = answer.verdict !== 'not_compared';
  const span = answer.first_at && `${moment(answer.first_at)} to ${moment(answer.last_at)}. Days are those of ${answer.time_zone}.`;
  return {
    title: 'Report',
    draw: () => h('div.report',
      heading('Report', span, button('Print', () => print()),
        answer.twin_started_at && may(me, 'planner') && button('Start the twin again', restart)),
      periodForm(query),
      (isCompared || answer.twin_started_at) && verdictPanel(answer),
      daysPanel(answer.days),
      hasImports && worthPanel(worth),
      isCompared && h('div.split',
        partsPanel('By flow', 'Flow', answer.by_flow), partsPanel('By call', 'Call', answer.by_call),
        partsPanel('By day', 'Day', answer.by_day), partsPanel('By block', 'Block', answer.by_block))),
  };
}
