// Each block's work in each step of the stow plan, and where the quay would wait for it.

import { h } from '../core/dom.js';
import { count, duration, NONE } from '../core/format.js';
import { naturally } from '../core/labels.js';
import { badge, meter, panel, table } from '../parts/layout.js';

/** @import {Child} from '../core/dom.js' */
/** @import {Progress, StepWork, WorkList} from '../core/types.js' */

/** @param {WorkList} list @param {number | null} [step_s] @param {Progress | null} [progress] @returns {Child} */
export function stepsPanel({ steps, moves }, step_s, progress) {
  if (steps.length === 0) return null;
  const blocks = [...new Set(steps.flatMap((step) => Object.keys(step.busy_s)))].sort(naturally);
  const longest_s = step_s ?? Math.max(...steps.flatMap((step) => Object.values(step.busy_s)));
  /** @type {Map<string, number>} */
  const lifts = new Map();
  /** @param {{stow_step?: number | null, queue?: string | null}} step @param {string} block @returns {string} */
  const keyOf = ({ stow_step, queue }, block) => JSON.stringify([stow_step, queue, block]);
  for (const move of moves) lifts.set(keyOf(move, move.block), (lifts.get(keyOf(move, move.block)) ?? 0) + 1);
  /** @param {StepWork} step @param {string} block @returns {Child} */
  const work = (step, block) => {
    const { busy_s } = step;
    const made = lifts.get(keyOf(step, block));
    if (!made) return NONE;
    return h('span.progress', { class: busy_s[block] > longest_s && 'over' },
      meter(busy_s[block], longest_s), `${made} in ${duration(busy_s[block])}`);
  };
  /** @param {StepWork} step @returns {Child} */
  const state = ({ stow_step, queue }) => {
    const open = (queue ? progress?.queues?.[queue] : progress?.stow_step) ?? Infinity;
    return progress && (stow_step === open ? badge('Now', 'warn') : stow_step < open && badge('Done', 'good'));
  };
  const caption = `Lifts and crane time in ${count(steps.length, 'step')}${step_s ? ` of ${duration(step_s)}` : ''}`;
  return panel('Step by step', h('p.muted', caption),
    h('div.steps-table', table('Steps', steps, [
      { head: 'Step', cell: (step) => [step.queue && `${step.queue}, `, step.stow_step, ' ', state(step)] },
      { head: 'Quay waits', cell: ({ waiting_s }) => (waiting_s > 0 ? badge(duration(waiting_s), 'bad') : NONE) },
      ...blocks.map((block) => ({ head: `Block ${block}`, cell: (/** @type {StepWork} */ step) => work(step, block) })),
    ])));
}
