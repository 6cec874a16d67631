// Correcting where a box stands.

import { send, url } from '../core/api.js';
import { links } from '../core/route.js';
import { notify } from '../parts/notice.js';
import { openDialog } from './dialog.js';
import { numeric, plainOptions } from './values.js';

/** @import {Block, Standing} from '../core/types.js' */

/** @param {Standing} box @param {Block[]} blocks @returns {void} */
export function correctPosition(box, blocks) {
  openDialog({
    title: `Correct the position of ${box.container}`,
    text: `It is recorded at ${box.label}. Say where it really stands. Boxes recorded above it drop a tier.`,
    fields: [
      { name: 'bay', label: 'Bay', type: 'number', value: box.bay, required: true },
      { name: 'row', label: 'Row', type: 'number', value: box.row, required: true },
      { name: 'tier', label: 'Tier', type: 'number', hint: 'Blank for the top of the stack' },
      { name: 'block', label: 'Block', value: box.block, options: plainOptions(blocks.map((block) => block.id)) },
    ],
    verb: 'Record position',
    async action({ block, bay, row, tier }) {
      const position = { block, bay: numeric(bay), row: numeric(row), tier: numeric(tier) };
      const { in_yard, warnings } = await send('POST', url`/containers/${box.container}/move`, position);
      notify(`${box.container} is now at ${in_yard.label}`, warnings);
      location.hash = links.block(block, { box: box.container });
    },
  });
}
