// Saying where a box really stands.

import { invalid } from '../core/api.js';
import { edit, isSame, overtaken } from '../core/edits.js';
import { bayName, baysNamed, rowName, rowNamed } from '../core/labels.js';
import { links } from '../core/route.js';
import { send } from '../core/writes.js';
import { notify } from '../parts/notice.js';
import { openDialog } from './dialog.js';
import { beside } from './form.js';
import { numeric, plainOptions } from './values.js';

/** @import {Naming} from '../core/labels.js' */
/** @import {Block, Spot, Standing} from '../core/types.js' */
/** @import {Field} from './form.js' */
/** @import {Values} from './values.js' */

/** @typedef {Spot & {tier?: number}} Place With no tier, the top of the stack. */

/** @param {Block[]} blocks @param {string} id @returns {Naming} */
const naming = (blocks, id) => blocks.find((block) => block.id === id) ?? {};

/** The tier that was offered belongs to the stack that was. @param {Event} event @returns {void} */
function forgetTier(event) {
  const tier = beside(event, 'tier');
  if (tier.value === tier.defaultValue) tier.value = '';
}

/** @param {Block[]} blocks @param {string} id @param {Place} place @param {boolean} isLong @returns {Field[]} */
export function placeFields(blocks, id, { bay, row, tier }, isLong) {
  const block = naming(blocks, id);
  const props = { oninput: forgetTier };
  return [
    { name: 'bay', label: 'Bay', value: bayName(block, bay, isLong), required: true, props: { ...props, inputmode: 'numeric' } },
    { name: 'row', label: 'Row', value: rowName(block, row), required: true, props },
    { name: 'tier', label: 'Tier', type: 'number', value: tier, hint: 'Blank for the top of the stack' },
    { name: 'block', label: 'Block', value: id, options: plainOptions(blocks.map((other) => other.id)), props },
  ];
}

/** @param {Block[]} blocks @param {Values} values @param {boolean} isLong @returns {Record<string, unknown>} */
export function typedPlace(blocks, { block, bay, row, tier }, isLong) {
  const bays = baysNamed(naming(blocks, block), bay);
  if (naming(blocks, block).bay_numbers === 'odd_even' && typeof bays[0] === 'number' && isLong !== bays.length > 1) {
    const [theirs, own] = isLong ? ['20 ft boxes', 'even'] : ['long boxes', 'odd'];
    throw invalid('bay', `bay ${bay} is for ${theirs}; give the ${own} number of the bay where this one stands`);
  }
  return { block, bay: bays[0], row: rowNamed(row), tier: numeric(tier) };
}

/** @param {Record<string, any> | null | undefined} place @returns {unknown[]} */
const stackOf = (place) => [place?.block, place?.bay, place?.row];

/** @param {Standing} box @param {Block[]} blocks @param {Place} [place] Where it was dropped. @returns {void} */
export function correctPosition(box, blocks, place = box) {
  const number = box.container;
  const isLong = box.length_ft > 20;
  const isOwnStack = place.bay === box.bay && place.row === box.row;
  /** A box that is dropped on another stack goes on top, unless it swaps with the one that was pointed at. */
  const onchange = (/** @type {Event} */ event) => {
    if (!isOwnStack && place.tier) beside(event, 'tier').value = beside(event, 'swap').checked ? String(place.tier) : '';
  };
  openDialog({
    title: `Correct the position of ${number}`,
    text: `It is recorded at ${box.label}. Say where it really stands. Boxes recorded above it drop a tier.`,
    fields: [
      ...placeFields(blocks, box.block, { ...place, tier: isOwnStack ? place.tier : undefined }, isLong),
      { name: 'swap', label: 'The box recorded there has this one’s slot', type: 'checkbox', wide: true, props: { onchange } },
    ],
    verb: 'Record position',
    async action(values) {
      const position = { ...typedPlace(blocks, values, isLong), swap: 'swap' in values };
      const { in_yard, warnings } = await edit('GET /containers/{number}', { number }, (now, condition) => {
        if (![box, position].some((known) => isSame(stackOf(known), stackOf(now.in_yard)))) throw overtaken();
        return send('POST /containers/{number}/move', { number }, position, condition);
      });
      notify(`${number} is now at ${in_yard?.label}`, warnings);
      return links.block(values.block, { box: number });
    },
  });
}
