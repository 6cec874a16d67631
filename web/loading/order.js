// What a loading follows: the call's stow plan or a list of its boxes, less those that stay behind.

import { asRefusal, get, send, url } from '../core/api.js';
import { h } from '../core/dom.js';
import { count, duration } from '../core/format.js';
import { reload } from '../core/live.js';
import { links } from '../core/route.js';
import { Form, submit } from '../forms/form.js';
import { names } from '../forms/values.js';
import { panel, warnings } from '../parts/layout.js';
import { notify } from '../parts/notice.js';
import { sizeOf } from './size.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {Call, StowPlan, WorkList} from '../core/types.js' */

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
  const { slots, steps } = sizeOf(plan.slots);
  return `${count(slots, 'slot')} in ${count(steps, 'step')}${plan.step_s ? ` of ${duration(plan.step_s)}` : ''}.`;
}

/** @param {Call} call @param {StowPlan | null} plan @param {Order} order @returns {Tag} */
export function stowPanel({ id, loading }, plan, { leave }) {
  const field = form.field({
    name: 'sequence', label: 'Container numbers', type: 'textarea', value: sequences.get(id)?.join('\n'),
    hint: 'All the call’s boxes in order, one to a line. They overrule the stow plan.',
  });
  return panel('Stow plan',
    h('a.button', { href: links.stowPlanFile(id), class: !plan && 'primary' }, plan ? 'Replace stow plan' : 'Upload stow plan'),
    plan ? [h('p', summary(plan)), warnings(plan.warnings)] : h('p.muted', 'With none, far ports and heavy boxes load first.'),
    !loading && h('details', h('summary', 'Name the boxes instead'),
      form.draw(field, submit('Use this order', ''), async (values) => {
        const sequence = names(values.sequence);
        const kept = sequence?.filter((number) => !leave.includes(number));
        if (sequence) await send('POST', pathOf(id), { sequence: kept, leave, dry_run: true });
        sequences.set(id, sequence);
        await reload();
      })));
}
