// How large a stow plan is, and what swapping its boxes saves.

import { count, duration } from '../core/format.js';

/** @import {StowPlan, SwapSaving} from '../core/types.js' */

/** @param {StowPlan['slots']} rows @returns {{slots: number, steps: number, queues: number}} */
export const sizeOf = (rows) => ({
  slots: rows.reduce((sum, row) => sum + (row.count ?? 1), 0),
  steps: new Set(rows.map((row) => row.step)).size,
  queues: new Set(rows.map((row) => row.queue)).size,
});

/** @param {SwapSaving} saving @returns {string} */
export function swapSaving({ total_s, relocations }) {
  if (total_s <= 0) return 'Letting like boxes swap cells saves nothing, as the yard stands.';
  const rehandles = relocations > 0 ? `, with ${count(relocations, 'rehandle')} fewer` : '';
  return `Letting like boxes swap cells saves ${duration(total_s)} of crane time${rehandles}.`;
}
