// The named cranes: where each is, and moving one or marking it down.

import { invalid } from '../core/api.js';
import { h } from '../core/dom.js';
import { changesOf, checkUntouched, edit, namesake, ONLY_IF_NEW } from '../core/edits.js';
import { NONE } from '../core/format.js';
import { bayName, baysNamed } from '../core/labels.js';
import { refresh } from '../core/live.js';
import { may } from '../core/roles.js';
import { links } from '../core/route.js';
import { send } from '../core/writes.js';
import { openDialog } from '../forms/dialog.js';
import { badge, button, link, nothing, panel, rowButton, table } from '../parts/layout.js';
import { attempt, notify } from '../parts/notice.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {Terminal} from '../core/live.js' */
/** @import {Block, Crane} from '../core/types.js' */
/** @import {Field} from '../forms/form.js' */
/** @import {Values} from '../forms/values.js' */

/** @param {Block[]} blocks @param {string | null | undefined} block @returns {Field[]} */
const placeFields = (blocks, block) => [
  { name: 'block', label: 'Block', value: block ?? '', options: [['', 'Out of the yard'], ...blocks.map(({ id }) => /** @type {[string, string]} */ ([id, id]))] },
  { name: 'bay', label: 'Bay', hint: 'Blank to stay put, or to enter where there is most room' },
];

/** @param {Block[]} blocks @param {Values} values @returns {{block: string | null, bay: number | string | undefined}} */
function place(blocks, { block, bay }) {
  const own = blocks.find(({ id }) => id === block);
  return { block: block ?? null, bay: own && bay ? baysNamed(own, bay)[0] : undefined };
}

/**
 * It is sent with no bay unless one is given, since the crane goes on working meanwhile.
 * @param {Crane} seen @param {{block?: string | null, in_service?: boolean}} wanted @param {number | string} [bay]
 * @returns {Promise<Crane>}
 */
function amend(seen, wanted, bay) {
  const params = { crane: seen.id };
  const changes = changesOf(seen, wanted);
  return edit('GET /cranes/{crane}', params, (now, condition) => {
    checkUntouched(seen, now, bay === undefined ? changes : { block: seen.block, ...changes });
    return send('PUT /cranes/{crane}', params, { block: now.block, in_service: now.in_service, ...changes, bay }, condition);
  });
}

/** @param {Block[]} blocks @param {Crane[]} cranes Those that are known. @param {string} [block] @returns {void} */
function addCrane(blocks, cranes, block) {
  openDialog({
    title: 'New crane',
    fields: [{ name: 'crane', label: 'Name', required: true, wide: true, hint: 'Such as RTG07' }, ...placeFields(blocks, block)],
    verb: 'Add crane',
    async action(values) {
      const id = values.crane ?? '';
      const other = namesake(cranes, id);
      if (other) throw invalid('crane', `crane ${other} exists; choose another name`);
      const { warnings } = await send('PUT /cranes/{crane}', { crane: id }, place(blocks, values), ONLY_IF_NEW);
      notify(`Crane ${id} is added`, warnings);
    },
  });
}

/** @param {Block[]} blocks @param {Crane} crane @returns {void} */
function moveCrane(blocks, crane) {
  openDialog({
    title: `Move crane ${crane.id}`,
    text: 'A job that it has in hand is put back.',
    fields: placeFields(blocks, crane.block),
    verb: 'Move crane',
    async action(values) {
      const { block, bay } = place(blocks, values);
      const { warnings } = await amend(crane, { block }, bay);
      notify(`Crane ${crane.id} is ${block ? `in block ${block}` : 'out of the yard'}`, warnings);
    },
  });
}

/** @param {Crane} crane @returns {Promise<void>} */
function switchService(crane) {
  return attempt(`Crane ${crane.id} is unchanged`, async () => {
    const { in_service, warnings } = await amend(crane, { in_service: !crane.in_service });
    notify(`Crane ${crane.id} is ${in_service ? 'in service' : 'out of service'}`, warnings);
    await refresh();
  });
}

/** @param {Crane} crane @returns {void} */
function removeCrane({ id }) {
  openDialog({
    title: `Remove crane ${id}?`,
    text: 'The terminal no longer has it.',
    verb: 'Remove this crane',
    isFinal: true,
    action: async () => notify(`Crane ${id} is removed`, (await send('DELETE /cranes/{crane}', { crane: id })).warnings),
  });
}

/** @param {Crane[]} cranes @param {Terminal} terminal @param {string} [block] That all are in. @returns {Tag} */
export function cranesPanel(cranes, { me, blocks }, block) {
  const mayPlan = may(me, 'planner');
  /** @param {Crane} crane @returns {string} */
  const bay = (crane) => (crane.bay ? bayName(blocks.find(({ id }) => id === crane.block) ?? {}, crane.bay) : NONE);
  return panel('Cranes', mayPlan && button('New crane', () => addCrane(blocks, cranes, block)), cranes.length === 0
    ? nothing('No crane has a name. Name those that move between blocks, or share one.')
    : table('Cranes', cranes, [
      { head: 'Crane', cell: (crane) => [link(links.namedCrane(crane.id), crane.id), !crane.in_service && [' ', badge('Down', 'bad')]] },
      { head: 'Block', cell: (crane) => (crane.block ? link(links.block(crane.block), crane.block) : 'Out of the yard') },
      { head: 'Bay', cell: bay, kind: 'number' },
      { head: 'Change', kind: 'screen-only', cell: (crane) => mayPlan && h('div.actions',
        rowButton('Move', `crane ${crane.id}`, () => moveCrane(blocks, crane)),
        rowButton(crane.in_service ? 'Mark down' : 'Back in service', `crane ${crane.id}`, () => switchService(crane)),
        !crane.block && rowButton('Remove', `crane ${crane.id}`, () => removeCrane(crane))) },
    ], (crane) => crane.id));
}
