// How large a stow plan is.

/** @import {StowPlan} from '../core/types.js' */

/** @param {StowPlan['slots']} rows @returns {{slots: number, steps: number}} */
export const sizeOf = (rows) =>
  ({ slots: rows.reduce((sum, row) => sum + row.count, 0), steps: new Set(rows.map((row) => row.step)).size });
