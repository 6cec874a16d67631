// A block's standing and planned boxes, arranged by stack.

/** @import {Block, Box, Plan, Spot, State} from '../core/types.js' */

/**
 * One bay of one row. `boxes` go from the ground up, and a long one is among those of both its bays. `span` is in
 * bays: 2 where a long box begins.
 * @typedef {Spot & {span: number, boxes: Box[], isClosed: boolean}} Stack
 */

/** @param {Box} box @returns {number} How many bays it covers. */
export const spanOf = (box) => (box.length_ft > 20 ? 2 : 1);

export class Ground {
  /** By row, then bay. @type {Stack[][]} */
  #rows;

  /** @param {Block} block @param {State} state @param {Plan | null} plan */
  constructor(block, state, plan) {
    this.block = block;
    this.#rows = upTo(block.rows).map((row) =>
      upTo(block.bays).map((bay) => ({ bay, row, span: 1, boxes: [], isClosed: (block.closed_bays ?? []).includes(bay) })));
    for (const { bay, row } of block.closed_stacks ?? []) this.#rows[row - 1][bay - 1].isClosed = true;
    /** @type {Box[]} */
    this.boxes = [...state.containers, ...plan?.slots ?? []].toSorted((a, b) => a.tier - b.tier).filter((box) => this.#put(box));
  }

  /**
   * The layout, state and plan are separate answers. If the block changed between them, a box may not fit the
   * picture, and is left out until the next poll.
   * @param {Box} box @returns {boolean}
   */
  #put(box) {
    const span = spanOf(box);
    const under = this.#rows[box.row - 1]?.slice(box.bay - 1, box.bay - 1 + span) ?? [];
    /** @param {Stack} stack @returns {boolean} */
    const bears = ({ boxes }) => boxes.length === box.tier - 1
      && boxes.every((below) => spanOf(below) === 1 || (span > 1 && below.bay === box.bay));
    if (under.length < span || !under.every(bears)) return false;
    for (const stack of under) stack.boxes.push(box);
    under[0].span = span;
    return true;
  }

  /** @param {number} bay @param {number} row @returns {Stack | undefined} */
  stackAt(bay, row) {
    return this.#rows[row - 1]?.[bay - 1];
  }

  /** @param {number} bay @param {number} row @returns {Stack | undefined} Under a long box, the first of its two. */
  headAt(bay, row) {
    const before = this.stackAt(bay - 1, row);
    return before?.span === 2 ? before : this.stackAt(bay, row);
  }

  /** @param {Stack} head @returns {Box[]} The boxes over all the bays that it spans, each once. */
  boxesOver({ bay, row, span }) {
    return [...new Set(this.#rows[row - 1].slice(bay - 1, bay - 1 + span).flatMap((stack) => stack.boxes))];
  }

  /** @param {number} row @returns {Stack[]} Two stacks under a long box are there once, as the first. */
  along(row) {
    return this.#rows[row - 1].filter((stack) => this.headAt(stack.bay, row) === stack);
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
