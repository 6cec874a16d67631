// What a loading follows: the call's stow plan or a list of its boxes, less those that stay behind.

import { amend, asRefusal, get, send, url } from '../core/api.js';
import { h } from '../core/dom.js';
import { count, duration } from '../core/format.js';
import { reload } from '../core/live.js';
import { links } from '../core/route.js';
import { Form, submit } from '../forms/form.js';
import { names } from '../forms/values.js';
import { button, panel, warnings } from '../parts/layout.js';
import { attempt, notify } from '../parts/notice.js';
import { sizeOf, swapSaving } from './size.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {Call, StowPlan, SwapSaving, WorkList} from '../core/types.js' */

/** @typedef {{sequence: string[] | undefined, leave: string[]}} Order */

const form = new Form('stow');
/** By call, where its boxes have been named in order. @type {Map<string, string[] | undefined>} */
const sequences = new Map();

/** @param {string} id @returns {string} */
export const pathOf = (id) => url`/calls/${id}/load-out`;

/** @param {string} id @param {URLSearchParams} query @returns {Order} */
export function orderOf(id, query) {
  const leave = names(query.get('leave') ?? '') ?? [];
  return { sequence: sequences.get(id)?.filter((number) => !leave.includes(number)), leave };
}

/** @param {Call} call @param {Order} order @returns {Promise<WorkList & {order?: Order}>} With the order, if it holds. */
export async function fetchList({ id, status, loading }, order) {
  if (status === 'open' && !loading && (order.sequence || order.leave.length > 0)) {
    try {
      return { ...(await send('POST', pathOf(id), { ...order, dry_run: true })), order };
    } catch (error) {
      const { status: code, message } = asRefusal(error);
      if (code !== 422 && code !== 403) throw error;
      sequences.delete(id);
      notify('The boxes that were named cannot be followed, so the list has all of them in the usual order', [message]);
    }
  }
  return get(pathOf(id));
}

/** @param {StowPlan} plan @returns {string} */
function summary(plan) {
  const { slots, steps, queues } = sizeOf(plan.slots);
  const cranes = queues > 1 ? `, in ${count(queues, 'queue')}` : '';
  return `${count(slots, 'slot')} in ${count(steps, 'step')}${plan.step_s ? ` of ${duration(plan.step_s)}` : ''}${cranes}.`;
}

/** @param {string} id @param {StowPlan} plan @param {SwapSaving | undefined} saving @returns {Child} */
function swapping(id, plan, saving) {
  const change = () => amend(url`/calls/${id}/stow-plan`, () => ({ swap_like_boxes: !plan.swap_like_boxes })).then(reload);
  return plan.slots.some((slot) => slot.container) && [
    h('p', plan.swap_like_boxes ? 'Like boxes may swap cells.' : 'Each box loads where the plan names it.', ' ', saving && swapSaving(saving)),
    h('div.actions', button(plan.swap_like_boxes ? 'Load as named' : 'Let like boxes swap', () => attempt('The plan is unchanged', change))),
  ];
}

/** @param {Call} call @param {StowPlan | null} plan @param {Order} order @param {SwapSaving} [saving] @returns {Tag} */
export function stowPanel({ id, loading }, plan, { leave }, saving) {
  const field = form.field({
    name: 'sequence', label: 'Container numbers', type: 'textarea', value: sequences.get(id)?.join('\n'),
    hint: 'All the call’s boxes in order, one to a line. They overrule the stow plan.',
  });
  return panel('Stow plan',
    h('a.button', { href: links.stowPlanFile(id), class: !plan && 'primary' }, plan ? 'Replace stow plan' : 'Upload stow plan'),
    plan ? [h('p', summary(plan)), warnings(plan.warnings), swapping(id, plan, saving)]
      : h('p.muted', 'With none, far ports and heavy boxes load first.'),
    !loading && h('details', h('summary', 'Name the boxes instead'),
      form.draw(field, submit('Use this order', ''), async (values) => {
        const sequence = names(values.sequence);
        const kept = sequence?.filter((number) => !leave.includes(number));
        if (sequence) await send('POST', pathOf(id), { sequence: kept, leave, dry_run: true });
        sequences.set(id, sequence);
        await reload();
      })));
}
