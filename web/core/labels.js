// Bays and rows as a block's own labels name them. The API counts bays as 20 ft positions, and rows from 1.

/** @import {Block} from './types.js' */

/** @typedef {Pick<Block, 'bay_numbers' | 'notation'>} Naming */

const BEFORE_A = 'A'.charCodeAt(0) - 1;

/** Puts Y9 before Y10. */
export const naturally = new Intl.Collator('en', { numeric: true }).compare;

/** @param {Naming} block @param {number} bay @param {boolean} [isLong] Of a box that begins there. @returns {string} */
export function bayName(block, bay, isLong) {
  return String(block.bay_numbers === 'odd_even' ? 2 * bay - (isLong ? 0 : 1) : bay).padStart(2, '0');
}

/** @param {Naming} block @param {number} row @returns {string} */
export function rowName(block, row) {
  return block.notation?.includes('{row_letter}') ? String.fromCharCode(BEFORE_A + row) : String(row).padStart(2, '0');
}

/**
 * The positions that a bay's name covers: two for the number of a long box. Other text stays, for the service to refuse.
 * @param {Naming} block @param {string | number} name @returns {(number | string)[]}
 */
export function baysNamed(block, name) {
  if (!/^\d+$/.test(String(name))) return [name];
  const number = Number(name);
  if (block.bay_numbers !== 'odd_even') return [number];
  return number % 2 ? [(number + 1) / 2] : [number / 2, number / 2 + 1];
}

/** By its letter or its number. @param {string} name @returns {number | string} */
export function rowNamed(name) {
  if (/^[a-z]$/i.test(name)) return name.toUpperCase().charCodeAt(0) - BEFORE_A;
  return /^\d+$/.test(name) ? Number(name) : name;
}
