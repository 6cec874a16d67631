// The stow plan that a loading follows.

import { h } from '../core/dom.js';
import { edit } from '../core/edits.js';
import { count, duration } from '../core/format.js';
import { refresh } from '../core/live.js';
import { links } from '../core/route.js';
import { send } from '../core/writes.js';
import { button, panel, warnings } from '../parts/layout.js';
import { attempt } from '../parts/notice.js';
import { nameBoxes } from './choice.js';
import { sizeOf, swapSaving } from './size.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {Call, LoadChoice, StowPlan, SwapSaving} from '../core/types.js' */

/** @param {StowPlan} plan @returns {string} */
function summary(plan) {
  const { slots, steps, queues } = sizeOf(plan.slots);
  const cranes = queues > 1 ? `, in ${count(queues, 'queue')}` : '';
  return `${count(slots, 'slot')} in ${count(steps, 'step')}${plan.step_s ? ` of ${duration(plan.step_s)}` : ''}${cranes}.`;
}

/** @param {string} call @param {StowPlan} plan @param {SwapSaving | null} [saving] @returns {Child} */
function swapping(call, plan, saving) {
  const change = () => edit('GET /calls/{call}/stow-plan', { call }, (now, condition) =>
    send('PUT /calls/{call}/stow-plan', { call }, { ...now, swap_like_boxes: !plan.swap_like_boxes }, condition)).then(refresh);
  return plan.slots.some((slot) => slot.container) && [
    h('p', plan.swap_like_boxes ? 'Like boxes may swap cells.' : 'Each box loads where the plan names it.', ' ', saving && swapSaving(saving)),
    h('div.actions', button(plan.swap_like_boxes ? 'Load as named' : 'Let like boxes swap', () => attempt('The plan is unchanged', change))),
  ];
}

/** @param {Call} call @param {StowPlan | null} plan @param {LoadChoice} choice @param {SwapSaving | null} [saving] @returns {Tag} */
export function stowPanel({ id, loading }, plan, choice, saving) {
  return panel('Stow plan',
    h('a.button', { href: links.stowPlanFile(id), class: !plan && 'primary' }, plan ? 'Replace stow plan' : 'Upload stow plan'),
    plan ? [h('p', summary(plan)), warnings(plan.warnings), swapping(id, plan, saving)]
      : h('p.muted', 'With none, far ports and heavy boxes load first.'),
    !loading && h('div.actions', button(choice.sequence ? 'Change the named order' : 'Name the boxes instead', () => nameBoxes(id, choice))));
}
