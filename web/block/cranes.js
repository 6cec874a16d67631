// A block's cranes, as its pictures show them.

/** @import {Block} from '../core/types.js' */

/**
 * @param {Block} block @param {number} [ownBay] Of its own crane, if that is known more freshly.
 * @returns {{name: string, bay: number, isDown: boolean}[]}
 */
export function cranesOf({ own_crane = true, crane_bay, cranes }, ownBay = crane_bay) {
  const named = cranes.map(({ id, bay, in_service }) => ({ name: id, bay: bay ?? 1, isDown: !in_service }));
  return own_crane ? [{ name: '', bay: ownBay, isDown: false }, ...named] : named;
}
