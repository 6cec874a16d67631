// What a planner chooses for a loading, which the service keeps: an order of its boxes, and those that stay behind.

import { edit, isSame, overtaken } from '../core/edits.js';
import { h } from '../core/dom.js';
import { refresh } from '../core/live.js';
import { send } from '../core/writes.js';
import { openDialog } from '../forms/dialog.js';
import { names } from '../forms/values.js';
import { panel, rowButton } from '../parts/layout.js';
import { attempt } from '../parts/notice.js';

/** @import {Child} from '../core/dom.js' */
/** @import {LoadChoice} from '../core/types.js' */

/** @param {string} call @param {string} number @param {boolean} isLeft @returns {Promise<boolean>} Whether it was done. */
export async function leaveBehind(call, number, isLeft) {
  let isDone = false;
  await attempt(`Nothing has changed for ${number}`, async () => {
    await send(`${isLeft ? 'PUT' : 'DELETE'} /calls/{call}/load-choice/leave/{number}`, { call, number });
    isDone = true;
    await refresh();
  });
  return isDone;
}

/** @param {string} call @param {LoadChoice} choice @returns {Child} */
export const leftPanel = (call, { leave }) => leave.length > 0 && panel('Left behind', null,
  h('p.muted', 'These stay in the yard with no call, until they are rolled or taken out.'),
  h('ul.column', leave.map((number) =>
    h('li.heading', { key: number }, number, rowButton('Load after all', number, () => leaveBehind(call, number, false))))));

/** @param {string} call @param {LoadChoice} seen @returns {void} */
export function nameBoxes(call, seen) {
  openDialog({
    title: 'Name the boxes in their order',
    text: 'This overrules the stow plan. Leave it blank to go back to that.',
    fields: [{ name: 'containers', label: 'Container numbers', type: 'textarea', value: seen.sequence?.join('\n'), wide: true,
      hint: 'All the call’s boxes, one to a line' }],
    verb: 'Use this order',
    async action(values) {
      const containers = names(values.containers);
      await edit('GET /calls/{call}/load-choice', { call }, ({ sequence }, condition) => {
        if (!isSame(sequence, seen.sequence) && !isSame(sequence, containers)) throw overtaken('containers');
        return send(`${containers ? 'PUT' : 'DELETE'} /calls/{call}/load-choice/sequence`, { call }, containers && { containers }, condition);
      });
    },
  });
}
