// One container, in the yard or gone, with all that has happened to it.

import { h } from '../core/dom.js';
import { moment } from '../core/format.js';
import { readings } from '../core/live.js';
import { links } from '../core/route.js';
import { boxActions } from '../forms/box.js';
import { awaitedJobs, boxFacts, changedFacts, detailOf, happening, LIFTS, whyHere } from '../parts/box.js';
import { heading, panel, table } from '../parts/layout.js';

/** @import {View} from '../core/live.js' */

/** @type {View} */
export async function containerView({ parts: [, number] }, terminal) {
  const { container, in_yard: box, jobs, history, twin_moves } = await readings.read('GET /containers/{number}', { number });
  const waitsAt = jobs.find((job) => job.kind === 'receive')?.block;
  const elsewhere = waitsAt ? `On its truck, waiting for the crane of block ${waitsAt}` : 'Not in the yard';
  return {
    title: container,
    draw: () => [
      heading(container, box ? `In block ${box.block}` : elsewhere,
        box && h('a.button', { href: links.block(box.block, { box: container }) }, 'Show in the block'),
        waitsAt && h('a.button', { href: links.crane(waitsAt) }, 'Crane screen')),
      h('div.split',
        box && panel('Now', null, h('p.address', box.label), boxFacts(box), awaitedJobs(jobs), whyHere(box, history),
          h('div.actions', boxActions(box, jobs, terminal))),
        panel('History', null, table('History', history.toReversed(), [
          { head: 'Recorded', cell: (event) => moment(event.at) },
          { head: 'What', cell: happening },
          { head: 'Slot', cell: (event) => detailOf(event).label },
          { head: 'Change', cell: changedFacts, kind: 'wrap' },
          { head: 'By', cell: (event) => event.actor },
        ])),
        twin_moves.length > 0 && panel('What stackplan chose', null, table('What stackplan chose', twin_moves, [
          { head: 'When', cell: (lift) => moment(lift.at) },
          { head: 'What', cell: (lift) => LIFTS[lift.kind] },
          { head: 'Slot', cell: (lift) => lift.label },
          { head: 'Why', cell: (lift) => lift.reason, kind: 'wrap' },
        ]))),
    ],
  };
}
