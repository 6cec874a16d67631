// Edits that lose nobody's change: each goes on top of what is there now, or is refused.

import { addressOf, asRefusal, Refusal, request } from './api.js';

/** @import {Params} from './api.js' */
/** @import {Answers} from './types.js' */

/** A block's or a call's tag changes with each truck, so an edit may have to start over. */
const MOST_TRIES = 5;

/** @param {unknown} one @param {unknown} other @returns {boolean} */
export const isSame = (one, other) => JSON.stringify(one ?? null) === JSON.stringify(other ?? null);

/** @param {object} before @param {object} after @returns {Record<string, unknown>} The fields of `after` that differ. */
export const changesOf = (before, after) =>
  Object.fromEntries(Object.entries(after).filter(([name, value]) => !isSame(value, Reflect.get(before, name))));

/** @param {string} [field] @returns {Refusal} */
export const overtaken = (field) => new Refusal(409, {
  code: 'overtaken', field, detail: 'somebody has changed this since the form was opened; close it, and look again',
});

/**
 * Refuses a change of a field that somebody else has changed too.
 * @param {object} seen The record as the form showed it. @param {object} now @param {object} changes @returns {void}
 */
export function checkUntouched(seen, now, changes) {
  for (const [name, value] of Object.entries(changes)) {
    const current = Reflect.get(now, name);
    if (!isSame(current, Reflect.get(seen, name)) && !isSame(current, value)) throw overtaken(name);
  }
}

/**
 * Reads a record, and lets `write` change it on the condition that it is still as read.
 * @template {keyof Answers} Operation @template Outcome
 * @param {Operation} operation @param {Params} params
 * @param {(now: Answers[Operation], condition: Record<string, string>) => Promise<Outcome>} write
 * @returns {Promise<Outcome>}
 */
export async function edit(operation, params, write) {
  for (let tries = 1; ; tries += 1) {
    const { etag, text } = await request(addressOf(operation, params)[1], {});
    try {
      return await write(JSON.parse(text), { 'If-Match': etag ?? '*' });
    } catch (error) {
      if (asRefusal(error).status !== 412 || tries === MOST_TRIES) throw error;
    }
  }
}

/** The condition for a PUT that must not replace anything. */
export const ONLY_IF_NEW = { 'If-None-Match': '*' };

/** @param {{id: string}[]} known @param {string} id @returns {string | undefined} One that people would take for it. */
export const namesake = (known, id) => known.find((other) => other.id.toUpperCase() === id.toUpperCase())?.id;
