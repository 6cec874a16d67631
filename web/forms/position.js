// Saying where a box really stands.

import { send, url } from '../core/api.js';
import { bayName, baysNamed, rowName, rowNamed } from '../core/labels.js';
import { links } from '../core/route.js';
import { notify } from '../parts/notice.js';
import { openDialog } from './dialog.js';
import { numeric, plainOptions } from './values.js';

/** @import {Naming} from '../core/labels.js' */
/** @import {Block, Spot, Standing} from '../core/types.js' */
/** @import {Field} from './form.js' */
/** @import {Values} from './values.js' */

/** @typedef {Spot & {tier?: number}} Place With no tier, the top of the stack. */

/** @param {Naming} block @param {Place} place @param {boolean} isLong @returns {Field[]} */
export function placeFields(block, { bay, row, tier }, isLong) {
  return [
    { name: 'bay', label: 'Bay', value: bayName(block, bay, isLong), required: true, props: { inputmode: 'numeric' } },
    { name: 'row', label: 'Row', value: rowName(block, row), required: true },
    { name: 'tier', label: 'Tier', type: 'number', value: tier, hint: 'Blank for the top of the stack' },
  ];
}

/** @param {Naming} block @param {Values} values @returns {object} */
export const typedPlace = (block, { bay, row, tier }) =>
  ({ bay: baysNamed(block, bay)[0], row: rowNamed(row), tier: numeric(tier) });

/** @param {Standing} box @param {Block[]} blocks @param {Place} [place] Where it was dropped. @returns {void} */
export function correctPosition(box, blocks, place = { bay: box.bay, row: box.row }) {
  /** @param {string} id @returns {Naming} */
  const naming = (id) => blocks.find((block) => block.id === id) ?? {};
  openDialog({
    title: `Correct the position of ${box.container}`,
    text: `It is recorded at ${box.label}. Say where it really stands. Boxes recorded above it drop a tier.`,
    fields: [
      ...placeFields(naming(box.block), place, box.length_ft > 20),
      { name: 'block', label: 'Block', value: box.block, options: plainOptions(blocks.map((block) => block.id)) },
      { name: 'swap', label: 'The box recorded there has this one’s slot', type: 'checkbox', wide: true },
    ],
    verb: 'Record position',
    async action(values) {
      const position = { block: values.block, ...typedPlace(naming(values.block), values), swap: 'swap' in values };
      const { in_yard, warnings } = await send('POST', url`/containers/${box.container}/move`, position);
      notify(`${box.container} is now at ${in_yard.label}`, warnings);
      location.hash = links.block(values.block, { box: box.container });
    },
  });
}
