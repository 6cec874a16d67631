// Creating a block, changing it, closing its bays, and deleting it.

import { amend, Refusal, send, url } from '../core/api.js';
import { bayName } from '../core/labels.js';
import { refresh } from '../core/live.js';
import { links } from '../core/route.js';
import { attempt, notify } from '../parts/notice.js';
import { furtherFields, mainFields, PRESETS, settings } from './block-fields.js';
import { openDialog } from './dialog.js';

/** @import {Block} from '../core/types.js' */

/** @type {Partial<Block>} */
const USUAL = { bays: 20, rows: 6, tiers: 5, costs: { ...PRESETS.rails, loading_travel: true } };

/** @param {Block[]} blocks Those there are. @returns {void} */
export function newBlock(blocks) {
  openDialog({
    title: 'New block',
    text: 'A block is the stacks that one gantry crane works.',
    fields: [
      { name: 'block', label: 'Name', required: true, wide: true, hint: 'As the terminal calls it, such as A1' },
      ...mainFields(USUAL),
    ],
    more: furtherFields(USUAL),
    verb: 'Create block',
    async action(values) {
      const id = values.block ?? '';
      if (blocks.some((block) => block.id === id)) {
        throw new Refusal(409, { code: 'in_use', field: 'block', detail: `block ${id} exists; choose another name` });
      }
      const block = await send('PUT', url`/blocks/${id}`, settings(values, {}));
      notify(`Block ${block.id} is created`, block.warnings);
      location.hash = links.overview;
    },
  });
}

/** @param {Block} block @returns {void} */
export function editBlock(block) {
  openDialog({
    title: `Edit block ${block.id}`,
    fields: mainFields(block),
    more: furtherFields(block),
    verb: 'Save block',
    async action(values) {
      // Only what was changed here is sent, so that a colleague's change of something else stands.
      const changed = Object.entries(settings(values, block)).filter(([name, value]) =>
        JSON.stringify(value) !== JSON.stringify(Reflect.get(block, name)));
      const { warnings } = await amend(url`/blocks/${block.id}`, () => Object.fromEntries(changed));
      notify(`Block ${block.id} is saved`, warnings);
    },
  });
}

/** @param {Block} block @returns {void} */
export function deleteBlock({ id }) {
  openDialog({
    title: `Delete block ${id}?`,
    text: 'Only an empty block that no open call uses can be deleted.',
    verb: 'Delete this block',
    isFinal: true,
    async action() {
      await send('DELETE', url`/blocks/${id}`);
      notify(`Block ${id} is deleted`);
      location.hash = links.overview;
    },
  });
}

/** @param {Block} block @param {number} bay @param {boolean} isClosed @returns {Promise<void>} */
export function setBayClosed(block, bay, isClosed) {
  return attempt(`Bay ${bayName(block, bay)} is unchanged`, async () => {
    const { warnings } = await amend(url`/blocks/${block.id}`, (/** @type {Block} */ { closed_bays }) => ({
      closed_bays: [...closed_bays.filter((other) => other !== bay), ...(isClosed ? [bay] : [])],
    }));
    notify(`Bay ${bayName(block, bay)} is ${isClosed ? 'closed' : 'open'}`, warnings);
    await refresh();
  });
}
