// A block's standing and planned boxes, arranged by stack.

/** @import {Block, Box, Plan, Spot, State} from '../core/types.js' */

/**
 * `span` is in bays, and `boxes` go from the ground up.
 * @typedef {Spot & {span: number, boxes: Box[], isClosed: boolean}} Stack
 */

/** @param {Box} box @returns {number} How many bays it covers. */
export const spanOf = (box) => (box.length_ft > 20 ? 2 : 1);

export class Ground {
  /** By row, then bay. A long stack is there under both its bays. @type {Stack[][]} */
  #rows;

  /** @param {Block} block @param {State} state @param {Plan | null} plan */
  constructor(block, state, plan) {
    this.block = block;
    this.#rows = upTo(block.rows).map((row) =>
      upTo(block.bays).map((bay) => ({ bay, row, span: 1, boxes: [], isClosed: block.closed_bays.includes(bay) })));
    for (const { bay, row } of block.closed_stacks) this.#rows[row - 1][bay - 1].isClosed = true;
    const planned = plan?.slots.toSorted((a, b) => a.tier - b.tier) ?? [];
    /** @type {Box[]} */
    this.boxes = [...state.containers, ...planned].filter((box) => this.#put(box));
  }

  /**
   * The layout, state and plan are separate answers. If the block changed between them, a box may not fit the
   * picture, and is left out until the next poll.
   * @param {Box} box @returns {boolean}
   */
  #put(box) {
    const span = spanOf(box);
    const [stack, end] = [this.stackAt(box.bay, box.row), this.stackAt(box.bay + span - 1, box.row)];
    if (!stack || !end || stack.boxes.length !== box.tier - 1) return false;
    if (box.tier === 1 ? end.boxes.length > 0 : stack.span !== span) return false;
    stack.span = span;
    stack.isClosed ||= end.isClosed;
    stack.boxes.push(box);
    this.#rows[box.row - 1][box.bay + span - 2] = stack;
    return true;
  }

  /** @param {number} bay @param {number} row @returns {Stack | undefined} */
  stackAt(bay, row) {
    return this.#rows[row - 1]?.[bay - 1];
  }

  /** @param {number} row @returns {Stack[]} A long stack is there once. */
  along(row) {
    return [...new Set(this.#rows[row - 1])];
  }

  /** @param {number} bay @returns {Stack[]} One for each row. */
  across(bay) {
    return this.#rows.map((row) => row[bay - 1]);
  }
}

/** @param {number} last @returns {number[]} From 1. */
export const upTo = (last) => Array.from({ length: last }, (_, index) => index + 1);

export const ZONES = /** @type {const} */ ([
  { list: 'reefer_bays', code: 'RF', name: 'Reefer plugs' },
  { list: 'dangerous_bays', code: 'DG', name: 'Dangerous goods' },
  { list: 'overhang_bays', code: '45', name: 'Room for 45 ft' },
  { list: 'closed_bays', code: '×', name: 'Closed' },
]);

/** @param {Block} block @param {number} bay @returns {(typeof ZONES)[number][]} */
export const zonesOf = (block, bay) => ZONES.filter((zone) => block[zone.list]?.includes(bay));
