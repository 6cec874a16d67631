// What the block's pictures share: the selection, which lives in the URL, and how a box looks.

import { cargoKind } from '../core/format.js';
import { amendQuery } from '../core/route.js';
import { spanOf } from './ground.js';

/** @import {Box, Slot, State} from '../core/types.js' */
/** @import {Place} from '../forms/position.js' */
/** @import {Colouring} from './colours.js' */
/** @import {Ground} from './ground.js' */
/** @import {Mover} from './mover.js' */

/** @typedef {Slot & {box: Box | undefined}} Selection */
/**
 * @typedef {{ground: Ground, state: State, colouring: Colouring, only: string | null, selection: Selection,
 *   mover: Mover | null}} Scene `mover` is null where the key may not correct a position.
 */

/** @type {Record<string, [across: number, down: number] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @param {number} value @param {number} last @returns {number} */
const clamp = (value, last) => Math.min(Math.max(Math.trunc(value) || 1, 1), last);

/** @param {URLSearchParams} query @returns {boolean} Whether the user has chosen nothing. */
export const isFollowing = (query) => !query.has('bay') && !query.has('box');

/**
 * A chosen box is followed wherever it moves. With nothing chosen, the latest box is, or else the crane's bay.
 * @param {Ground} ground @param {URLSearchParams} query @param {string | undefined} latest The last box set down.
 * @returns {Selection}
 */
export function selectionIn(ground, query, latest) {
  const { block } = ground;
  const number = isFollowing(query) ? latest : query.get('box');
  const box = number ? ground.boxes.find((other) => other.container === number) : undefined;
  const bay = clamp(Number(query.get('bay') ?? block.crane_bay), block.bays);
  if (box) return { bay: bay === box.bay + spanOf(box) - 1 ? bay : box.bay, row: box.row, tier: box.tier, box };
  const [row, tier] = [clamp(Number(query.get('row')), block.rows), clamp(Number(query.get('tier')), block.tiers)];
  return { bay, row, tier, box: query.has('tier') && !number ? ground.stackAt(bay, row)?.boxes[tier - 1] : undefined };
}

/**
 * @param {Ground} ground @param {number} bay @param {number} row
 * @param {number} [tier] By default the top box that stands, or else the ground.
 * @returns {void}
 */
export function select(ground, bay, row, tier) {
  const stack = ground.stackAt(bay, row);
  if (!stack) return;
  tier = clamp(tier ?? stack.boxes.findLastIndex((box) => box.container) + 1, ground.block.tiers);
  amendQuery({ bay, row, tier, box: stack.boxes[tier - 1]?.container });
}

/** A click chooses a place, or sets down the box that is held. @param {Scene} scene @param {Place} place @returns {void} */
export function choose({ ground, mover }, place) {
  if (mover?.held) mover.drop(mover.held, place);
  else select(ground, place.bay, place.row, place.tier);
}

/** @param {Scene} scene @param {Box | undefined} box @returns {Record<string, unknown>} The props that let it be dragged. */
export const draggable = ({ mover }, box) =>
  (mover && box?.container ? { onpointerdown: (/** @type {PointerEvent} */ event) => mover.drag(event, box) } : {});

/**
 * The props of a picture that is one stop for the Tab key, with arrow keys moving inside it.
 * @param {Scene} scene @param {string} label @param {(across: number, down: number) => void} step
 * @returns {Record<string, unknown>}
 */
export function roving({ mover, selection }, label, step) {
  /** @param {KeyboardEvent} event @returns {void} */
  const onkeydown = (event) => {
    mover?.onKey(event, selection.box);
    const arrow = ARROWS[event.key];
    if (!arrow || event.altKey || event.metaKey) return;
    const picture = /** @type {Element} */ (event.currentTarget);
    event.preventDefault();
    step(...arrow);
    /** @type {HTMLElement | null} */ (picture.querySelector('[tabindex="0"]'))?.focus();
  };
  return { role: 'group', 'aria-label': label, 'data-roving': true, onkeydown };
}

/** @param {Scene} scene @param {Box} box @returns {(string | false | undefined)[]} Its CSS classes. */
export function looks({ colouring, only, selection, mover }, box) {
  const group = colouring.groupOf(box);
  return [
    group.paint,
    box.container ? 'standing' : 'planned',
    box.blocking && 'blocking',
    only !== null && only !== group.id && 'faded',
    box === selection.box && 'selected',
    box.container !== undefined && box.container === mover?.held?.container && 'held',
  ];
}

/** @param {Scene} scene @param {Box} box @returns {string} */
export function describe({ colouring }, box) {
  const { name } = colouring.groupOf(box);
  const what = box.container ?? `planned for ${box.booking}`;
  return `${box.label}, ${what}, ${name}, ${cargoKind(box)}${box.blocking ? ', out of order' : ''}`;
}
