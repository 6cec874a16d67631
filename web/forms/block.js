// Creating a block, changing it, closing its bays, and deleting it.

import { invalid } from '../core/api.js';
import { changesOf, checkUntouched, edit, namesake, ONLY_IF_NEW } from '../core/edits.js';
import { bayName } from '../core/labels.js';
import { refresh } from '../core/live.js';
import { links } from '../core/route.js';
import { send } from '../core/writes.js';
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
    text: 'A block is the stacks under one runway of gantry cranes.',
    fields: [
      { name: 'block', label: 'Name', required: true, wide: true, hint: 'As the terminal calls it, such as A1' },
      ...mainFields(USUAL),
    ],
    more: furtherFields(USUAL),
    verb: 'Create block',
    async action(values) {
      const id = values.block ?? '';
      const other = namesake(blocks, id);
      if (other) throw invalid('block', `block ${other} exists; choose another name`);
      const block = await send('PUT /blocks/{block}', { block: id }, settings(values, {}), ONLY_IF_NEW);
      notify(`Block ${block.id} is created`, block.warnings);
      return links.overview;
    },
  });
}

/** A PUT resets what it leaves out. @param {string} id @param {(now: Block) => object} change @returns {Promise<Block>} */
export function amendBlock(id, change) {
  return edit('GET /blocks/{block}', { block: id }, (now, condition) =>
    send('PUT /blocks/{block}', { block: id }, { ...now, ...change(now) }, condition));
}

/** @param {Block} block @returns {void} */
export function editBlock(block) {
  openDialog({
    title: `Edit block ${block.id}`,
    fields: mainFields(block),
    more: furtherFields(block),
    verb: 'Save block',
    async action(values, initial) {
      const changes = changesOf(settings(initial, block), settings(values, block));
      const { warnings } = await amendBlock(block.id, (now) => {
        checkUntouched(block, now, changes);
        return changes;
      });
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
      await send('DELETE /blocks/{block}', { block: id });
      notify(`Block ${id} is deleted`);
      return links.overview;
    },
  });
}

/** @param {Block} block @param {number} bay @param {boolean} isClosed @returns {Promise<void>} */
export function setBayClosed(block, bay, isClosed) {
  return attempt(`Bay ${bayName(block, bay)} is unchanged`, async () => {
    const { warnings } = await amendBlock(block.id, ({ closed_bays = [] }) => ({
      closed_bays: [...closed_bays.filter((other) => other !== bay), ...(isClosed ? [bay] : [])],
    }));
    notify(`Bay ${bayName(block, bay)} is ${isClosed ? 'closed' : 'open'}`, warnings);
    await refresh();
  });
}
