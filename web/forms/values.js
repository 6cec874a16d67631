// From what was typed to what the API takes. What cannot be converted goes as typed, for the service to refuse.

import { bayName, baysNamed } from '../core/labels.js';

/** @import {Naming} from '../core/labels.js' */
/** @import {Terminal} from '../core/live.js' */

/** @typedef {Record<string, string>} Values A form's fields by name. Blank ones are absent. */

/** @param {string | undefined} text @returns {number | string | undefined} */
export const numeric = (text) => (text && Number.isFinite(Number(text)) ? Number(text) : text);

/** @param {string | undefined} text @returns {string[] | undefined} */
export const words = (text) => text?.split(/[\s,;]+/).filter(Boolean);

/** As `words`, for items that may hold spaces. @param {string | undefined} text @returns {string[] | undefined} */
export const names = (text) => text?.split(/[\n,;]/).map((name) => name.trim()).filter(Boolean);

/**
 * Spaces part codes of one length, as in `SGSIN NLRTM`, but not a name or a code such as `NEW YORK` or `NL RTM`.
 * @param {string | undefined} text @returns {string[] | undefined}
 */
export const portList = (text) =>
  names(text)?.flatMap((name) => (/^(\w{5}\s+)+\w{5}$|^(\w{3}\s+)+\w{3}$/.test(name) ? name.split(/\s+/) : name));

/**
 * Reads bays such as `1-4, 9`, as the block's labels name them, or `none`.
 * @param {Naming} block @param {string | undefined} text @returns {(number | string)[] | undefined}
 */
export function bayList(block, text) {
  if (text?.toLowerCase() === 'none') return [];
  const bays = words(text?.replace(/\s*-\s*/g, '-'))?.flatMap((word) => {
    const ends = (/^(\d{1,3})-(\d{1,3})$/.exec(word) ?? []).slice(1).flatMap((name) => baysNamed(block, name));
    const [from, to] = [Number(ends[0]), Number(ends.at(-1))];
    return from <= to ? Array.from({ length: to - from + 1 }, (_, index) => from + index) : baysNamed(block, word);
  });
  return bays && [...new Set(bays)];
}

/** The reverse of `bayList`. @param {Naming} block @param {number[] | null} [bays] @returns {string | undefined} */
export const bayText = (block, bays) => (bays?.length === 0 ? 'none' : bays?.map((bay) => bayName(block, bay)).join(', '));

/** @param {string | undefined} local What a datetime-local field holds. @returns {string | undefined} */
export const instant = (local) => local && (new Date(local).toJSON() ?? local);

/**
 * The demo is set in its own week. A truck stamped today would make every other booking overdue.
 * @param {Pick<Terminal, 'me' | 'blocks'>} terminal @returns {string | undefined} Nothing outside the demo.
 */
export const demoTime = ({ me, blocks }) => (me.demo ? blocks.flatMap((block) => block.clock ?? []).sort().at(-1) : undefined);

/** The reverse of `instant`, to the minute. @param {string} time @returns {string} */
export function localTime(time) {
  const date = new Date(time);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

/** @param {string[]} names @returns {[string, string][]} */
export const plainOptions = (names) => names.map((name) => [name, name]);
