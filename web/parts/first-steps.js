// What a new installation should do next.

import { h } from '../core/dom.js';
import { may } from '../core/roles.js';
import { links } from '../core/route.js';
import { newBlock } from '../forms/block.js';
import { newCall } from '../forms/call.js';
import { badge, button, panel } from './layout.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {Terminal} from '../core/live.js' */

/** @param {Terminal} terminal @returns {Tag} */
export function firstSteps({ me, blocks, calls }) {
  const call = calls.find(({ status }) => status === 'open');
  /** @param {string} href @param {string} label @returns {Tag} */
  const go = (href, label) => h('a.button.primary', { href }, label);
  const steps = /** @type {const} */ ([
    { title: 'Describe a block', text: 'Its bays, rows and tiers, and any bays for special cargo.', role: 'planner',
      isDone: blocks.length > 0, action: button('Create a block', () => newBlock(blocks), 'primary') },
    { title: 'Register a call', text: 'The vessel, its departure and its ports of discharge.', role: 'planner',
      isDone: Boolean(call), action: button('Create a call', () => newCall(blocks, calls), 'primary') },
    { title: 'Add its bookings', text: 'A spreadsheet or an EDIFACT file. The plan follows at once.', role: 'planner',
      isDone: calls.some(({ booked }) => booked > 0), action: go(links.files(call?.id), 'Import bookings') },
    { title: 'Receive a truck', text: 'Each box gets its slot, and the reason for it.', role: 'gate',
      isDone: false, action: go(links.gate(), 'Open the gate') },
  ]);
  const next = steps.find((step) => !step.isDone);
  return panel('First steps', null, h('ol.steps', steps.map((step) =>
    h('li', { 'aria-current': step === next && 'step' },
      h('h3', step.title),
      h('p.muted', step.text),
      step.isDone && badge('Done', 'good'),
      step === next && (may(me, step.role) ? step.action : badge(`Needs a ${step.role} key`))))));
}
