// Moving a box in the block's pictures, by dragging or by keyboard. Either way a form asks before anything is recorded.

import { amendQuery } from '../core/route.js';
import { correctPosition } from '../forms/position.js';
import { spanOf } from './ground.js';

/** @import {Block, Box, Standing} from '../core/types.js' */
/** @import {Place} from '../forms/position.js' */
/** @import {Ground} from './ground.js' */

/** A pointer that moves less than this has only clicked. */
const DRAG_PX = 6;

/** @param {PointerEvent} event @returns {HTMLElement | null} The stack or the slot under the pointer. */
const cellAt = (event) => document.elementFromPoint(event.clientX, event.clientY)?.closest('[data-bay]') ?? null;

export class Mover {
  /** @param {Ground} ground @param {Block[]} blocks @param {string | null} held The number of the box that is picked up. */
  constructor(ground, blocks, held) {
    this.ground = ground;
    this.blocks = blocks;
    this.held = /** @type {Standing | undefined} */ (ground.boxes.find((box) => box.container === held));
  }

  /**
   * Where a long box begins, whichever of its two bays is pointed at: on the long boxes there, or else on the pair.
   * @param {number} bay @param {number} row @returns {number}
   */
  #firstBay(bay, row) {
    const head = this.ground.headAt(bay, row);
    if (head?.span === 2) return head.bay;
    return bay % 2 === 0 && this.ground.headAt(bay - 1, row)?.span === 1 ? bay - 1 : bay;
  }

  /** @param {Box} box @param {Place} place @returns {void} */
  drop(box, { bay, row, tier }) {
    const first = spanOf(box) > 1 ? this.#firstBay(bay, row) : bay;
    const isOwnStack = first === box.bay && row === box.row;
    amendQuery({ held: null });
    if (isOwnStack && (tier ?? box.tier) === box.tier) return;
    correctPosition(/** @type {Standing} */ (box), this.blocks, { bay: first, row, tier });
  }

  /** @param {Box | undefined} box @returns {void} */
  pickUp(box) {
    if (!box?.container) return;
    amendQuery({ held: box.container, bay: box.bay, row: box.row, tier: box.tier, box: box.container });
    if (!document.activeElement?.closest('[data-roving]')) {
      /** @type {HTMLElement | null} */ (document.querySelector('.above [tabindex="0"]'))?.focus();
    }
  }

  /** @param {KeyboardEvent} event @param {Box | undefined} chosen @returns {void} */
  onKey({ key, ctrlKey, metaKey, altKey }, chosen) {
    if (key === 'Escape') amendQuery({ held: null });
    if (key.toLowerCase() === 'm' && !(ctrlKey || metaKey || altKey)) this.pickUp(chosen);
  }

  /** @param {PointerEvent} start @param {Box} box @returns {void} */
  drag(start, box) {
    if (start.button !== 0) return;
    const ended = new AbortController();
    const { signal } = ended;
    /** @type {HTMLElement | null} */
    let target = null;
    /** @param {HTMLElement | null} cell @returns {void} */
    const aim = (cell) => {
      target?.removeAttribute('data-aimed');
      target = cell;
      target?.setAttribute('data-aimed', '');
    };
    signal.addEventListener('abort', () => aim(null));
    addEventListener('pointermove', (event) => {
      const hasMoved = Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) > DRAG_PX;
      aim(hasMoved ? cellAt(event) : null);
    }, { signal });
    addEventListener('pointercancel', () => ended.abort(), { signal });
    addEventListener('pointerup', (event) => {
      const { bay, row } = target?.dataset ?? {};
      const tier = document.elementFromPoint(event.clientX, event.clientY)?.closest('[data-tier]')?.getAttribute('data-tier');
      ended.abort();
      if (bay) this.drop(box, { bay: Number(bay), row: Number(row), tier: tier ? Number(tier) : undefined });
    }, { signal });
  }
}
