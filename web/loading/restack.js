// Using the cranes' idle time, before a ship or the next day's trucks: a preview of the moves and their saving, then the moves themselves.

import { h } from '../core/dom.js';
import { count, duration, number } from '../core/format.js';
import { refresh } from '../core/live.js';
import { redraw } from '../core/screen.js';
import { ask, send } from '../core/writes.js';
import { Form, submit, submitPreview } from '../forms/form.js';
import { facts, panel, warnings } from '../parts/layout.js';
import { notify } from '../parts/notice.js';
import { movesTable } from './moves.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {Call, Restack} from '../core/types.js' */

/** @typedef {{about: string, saved: string, doubt: string, post: (how: typeof ask, request: object) => Promise<Restack>}} Purpose */

const form = new Form('restack', 'Restack');
/** @type {Restack | null} */
let preview = null;

/** A preview from an earlier visit says nothing of the yard as it is now. @returns {void} */
function forget() {
  preview = null;
  redraw();
}

/** @param {Restack} restack @param {Purpose} purpose @returns {Child} */
function outcome({ moves, cost_s, saving_s, rehandles_saved, expected, warnings: doubts }, purpose) {
  if (moves.length === 0) return h('p', 'No move would pay for itself.');
  return [
    facts([
      ['Moves', number(moves.length)],
      ['Idle time used', duration(cost_s)],
      [purpose.saved, duration(saving_s)],
      ['Rehandles saved', number(rehandles_saved)],
    ]),
    expected && h('p.muted', purpose.doubt),
    warnings(doubts),
  ];
}

/** @returns {Child} */
export const restackMoves = () => preview && preview.moves.length > 0 &&
  h('div.screen-only', panel('Restack, not yet made', null, movesTable('Restack moves', preview.moves)));

/** @param {Purpose} purpose @returns {Tag} */
function panelFor(purpose) {
  const field = form.field({ name: 'budget_s', label: 'Idle minutes for each crane', type: 'number', value: 60,
    required: true, props: { min: 0, oninput: forget } });
  const buttons = [submitPreview('Preview restack'), Boolean(preview?.moves.length) && submit('Restack')];
  return panel('Restack', null,
    h('p.muted', { mounted: forget }, purpose.about),
    form.draw([field, h('div.column', { role: 'status' }, preview && outcome(preview, purpose))], buttons, async (values) => {
      const request = { budget_s: 60 * Number(values.budget_s), dry_run: 'preview' in values };
      const restack = await purpose.post(request.dry_run ? ask : send, request);
      preview = request.dry_run ? restack : null;
      if (request.dry_run) return;
      notify(`The restack is issued, with ${count(restack.moves.length, 'move')}`, restack.warnings);
      await refresh();
    }));
}

/** @param {Call} call @returns {Tag} */
export const restackPanel = ({ id }) => panelFor({
  about: 'Moves made while a crane is idle can spare rehandles while the ship waits.',
  saved: 'Saved at loading',
  doubt: 'There is no stow plan yet, so this is what a likely one would save.',
  post: (how, request) => how('POST /calls/{call}/restack', { call: id }, request),
});

/** @param {string} block @returns {Tag} */
export const blockRestackPanel = (block) => panelFor({
  about: 'Moves made while the crane is idle can spare rehandles while trucks wait.',
  saved: 'Saved at pick-ups',
  doubt: 'The saving is a forecast, since nobody knows which truck comes next.',
  post: (how, request) => how('POST /blocks/{block}/restack', { block }, request),
});
