// One container, in the yard or gone, with all that has happened to it.

import { get, url } from '../core/api.js';
import { h } from '../core/dom.js';
import { moment } from '../core/format.js';
import { links } from '../core/route.js';
import { boxActions } from '../forms/box.js';
import { boxFacts, happening, whyHere } from '../parts/box.js';
import { heading, panel, table } from '../parts/layout.js';

/** @import {View} from '../core/live.js' */
/** @import {Container} from '../core/types.js' */

/** @type {View} */
export async function containerView({ parts: [, number] }, terminal) {
  /** @type {Container} */
  const { container, in_yard: box, history } = await get(url`/containers/${number}`);
  const lastMove = history.findLast((event) => event.detail.to || event.detail.from);
  const waitsAt = !box && lastMove?.kind === 'container.arrived' && lastMove.block;
  const elsewhere = waitsAt ? `On its truck, waiting for the crane of block ${waitsAt}` : 'Not in the yard';
  return {
    title: container,
    draw: () => [
      heading(container, box ? `In block ${box.block}` : elsewhere,
        box && h('a.button', { href: links.block(box.block, { box: container }) }, 'Show in the block'),
        waitsAt && h('a.button', { href: links.crane(waitsAt) }, 'Crane screen')),
      h('div.split',
        box && panel('Now', null, h('p.address', box.label), boxFacts(box), whyHere(box, history),
          h('div.actions', boxActions(box, terminal))),
        panel('History', null, table('History', history.toReversed(), [
          { head: 'Recorded', cell: (event) => moment(event.at) },
          { head: 'What', cell: happening },
          { head: 'Slot', cell: (event) => event.detail.label },
          { head: 'By', cell: (event) => event.actor },
        ]))),
    ],
  };
}
