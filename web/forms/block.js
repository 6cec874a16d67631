// Creating a block, changing it, and closing its bays.

import { get, Refusal, send, url } from '../core/api.js';
import { twoDigits } from '../core/format.js';
import { refresh } from '../core/live.js';
import { links } from '../core/route.js';
import { attempt, notify } from '../parts/notice.js';
import { openDialog } from './dialog.js';
import { bayList, numeric, plainOptions } from './values.js';

/** @import {Block} from '../core/types.js' */
/** @import {Field} from './form.js' */
/** @import {Values} from './values.js' */

const STRATEGIES = ['lookahead', 'practice', 'paper', 'static', 'greedy', 'category', 'reserving', 'best_fit'];

/** @param {Partial<Block>} block @returns {Field[]} */
function layoutFields(block) {
  const size = { type: 'number', required: true };
  return [
    { name: 'bays', label: 'Bays', value: block.bays, hint: 'Its length in 20 ft positions', ...size },
    { name: 'rows', label: 'Rows', value: block.rows, ...size },
    { name: 'tiers', label: 'Tiers', value: block.tiers, ...size },
    { name: 'reefer_bays', label: 'Reefer bays', value: block.reefer_bays?.join(', '), hint: 'Such as 1-4, 9' },
    { name: 'dangerous_bays', label: 'Dangerous goods bays', value: block.dangerous_bays?.join(', ') },
    { name: 'overhang_bays', label: '45 ft bays', value: block.overhang_bays?.join(', ') },
    { name: 'closed_bays', label: 'Closed bays', value: block.closed_bays?.join(', ') },
    { name: 'strategy', label: 'Strategy', value: block.strategy, options: plainOptions(STRATEGIES) },
  ];
}

/** @param {Values} values @param {Partial<Block>} was @returns {object} */
function layout(values, was) {
  const sizes = ['bays', 'rows', 'tiers'].map((name) => [name, numeric(values[name])]);
  const lists = /** @type {const} */ (['reefer_bays', 'dangerous_bays', 'overhang_bays', 'closed_bays']).map((name) =>
    // An empty list admits no such box and an absent one admits it anywhere, yet both show as a blank field.
    [name, bayList(values[name]) ?? (was[name]?.length === 0 ? [] : undefined)]);
  return { ...Object.fromEntries([...sizes, ...lists]), strategy: values.strategy };
}

/**
 * A PUT resets what it leaves out, so the change goes on top of the block as it is now.
 * @param {string} id @param {(block: Block) => object} change @returns {Promise<Block>}
 */
async function amend(id, change) {
  const block = await get(url`/blocks/${id}`);
  return send('PUT', url`/blocks/${id}`, { ...block, ...change(block) });
}

/** @param {Block[]} blocks Those there are. @returns {void} */
export function newBlock(blocks) {
  openDialog({
    title: 'New block',
    text: 'A block is the stacks that one gantry crane works.',
    fields: [
      { name: 'block', label: 'Name', required: true, wide: true, hint: 'As the terminal calls it, such as A1' },
      ...layoutFields({ bays: 20, rows: 6, tiers: 5 }),
    ],
    verb: 'Create block',
    async action(values) {
      const id = values.block ?? '';
      if (blocks.some((block) => block.id === id)) {
        throw new Refusal(409, { code: 'in_use', field: 'block', detail: `block ${id} exists; choose another name` });
      }
      const block = await send('PUT', url`/blocks/${id}`, layout(values, {}));
      notify(`Block ${block.id} is created`, block.warnings);
      location.hash = links.overview;
    },
  });
}

/** @param {Block} block @returns {void} */
export function editBlock(block) {
  openDialog({
    title: `Edit block ${block.id}`,
    fields: layoutFields(block),
    verb: 'Save block',
    async action(values) {
      notify(`Block ${block.id} is saved`, (await amend(block.id, (now) => layout(values, now))).warnings);
    },
  });
}

/** @param {string} id @param {number} bay @param {boolean} isClosed @returns {Promise<void>} */
export function setBayClosed(id, bay, isClosed) {
  return attempt(`Bay ${twoDigits(bay)} is unchanged`, async () => {
    const { warnings } = await amend(id, ({ closed_bays }) => ({
      closed_bays: [...closed_bays.filter((other) => other !== bay), ...(isClosed ? [bay] : [])],
    }));
    notify(`Bay ${twoDigits(bay)} is ${isClosed ? 'closed' : 'open'}`, warnings);
    await refresh();
  });
}
