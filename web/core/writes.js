// Changes that are made once, however often they are sent, and whose outcome is told truly.

import { addressOf, asRefusal, Refusal, request } from './api.js';

/** @import {Params} from './api.js' */
/** @import {Answers, Imported} from './types.js' */

/** @typedef {{key: string, lostAt?: number, answer?: Promise<any>}} Write */

/** Just over the time in which the service answers a gate or a crane. A file or a ship's plan may take longer. */
const PROMPT_MS = 10_000;
const PATIENT_MS = 65_000;
const OF_THE_GATE = /^\/(arrivals|discharges|pickups|jobs|containers)/;
const TRIES = 3;
const PAUSE_MS = 500;
/** For so long, the same change is taken to be the one that got no answer, and not a new one. */
const SAME_CHANGE_MS = 10 * 60_000;

/** Those in flight or unanswered, by what they say. @type {Map<string, Write>} */
const writes = new Map();
/** A file stands for itself by a name of its own. @type {WeakMap<Blob, string>} */
const fileNames = new WeakMap();

/** randomUUID is missing on plain HTTP, which a terminal's own network may well use. @returns {string} */
const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join('-');

/** @param {Refusal} refusal @returns {boolean} */
const leavesDoubt = ({ status, problem }) => status === 0 || status >= 500 || problem.code === 'already_done';

/** @param {Refusal} refusal @returns {Refusal} */
function inDoubt({ status, problem }) {
  const cause = problem.code ? problem.detail.split(';')[0] : 'the service did not answer';
  const detail = problem.code === 'already_done'
    ? 'this was done, but its answer was lost; look at what stands now'
    : `${cause}, so this may or may not have been done; send it again, which never does it twice`;
  return Object.assign(new Refusal(status, { code: problem.code, detail }), { isInDoubt: true });
}

/**
 * @param {string} method @param {string} address @param {object | undefined} body A file, or anything else as JSON.
 * @param {Record<string, string>} headers @returns {Promise<any>}
 */
async function once(method, address, body, headers) {
  const isFile = body instanceof Blob;
  const init = {
    method,
    body: isFile ? body : JSON.stringify(body),
    headers: { 'Content-Type': isFile ? 'application/octet-stream' : 'application/json', ...headers },
  };
  const { text } = await request(address, init, OF_THE_GATE.test(address) ? PROMPT_MS : PATIENT_MS);
  return text ? JSON.parse(text) : null;
}

/** @param {() => Promise<any>} attempt @returns {Promise<any>} */
async function insist(attempt) {
  for (let tries = 1; ; tries += 1) {
    try {
      return await attempt();
    } catch (error) {
      const refusal = asRefusal(error);
      if (!leavesDoubt(refusal)) throw refusal;
      if (tries === TRIES) throw inDoubt(refusal);
    }
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
  }
}

/**
 * @param {string} method @param {string} address @param {object | undefined} body
 * @param {Record<string, string>} headers @returns {Promise<any>}
 */
function change(method, address, body, headers) {
  if (body instanceof Blob && !fileNames.has(body)) fileNames.set(body, newKey());
  const said = JSON.stringify([method, address, body instanceof Blob ? fileNames.get(body) : body]);
  const earlier = writes.get(said);
  if (earlier?.answer) return earlier.answer;
  /** @type {Write} */
  const write = { key: earlier?.lostAt && Date.now() - earlier.lostAt < SAME_CHANGE_MS ? earlier.key : newKey() };
  // The service knows a message again by its content.
  const keyed = address.startsWith('/edi') ? headers : { ...headers, 'Idempotency-Key': write.key };
  writes.set(said, write);
  write.answer = insist(() => once(method, address, body, keyed)).then((answer) => {
    writes.delete(said);
    return answer;
  }, (error) => {
    if (asRefusal(error).isInDoubt) writes.set(said, { key: write.key, lostAt: Date.now() });
    else writes.delete(said);
    throw error;
  });
  return write.answer;
}

/**
 * @template {keyof Answers} Operation
 * @param {Operation} operation @param {Params} params @param {object} [body] @param {Record<string, string>} [headers]
 * @returns {Promise<Answers[Operation]>}
 */
export const send = (operation, params, body, headers = {}) => change(...addressOf(operation, params), body, headers);

/**
 * For a preview or a dry run, which changes nothing.
 * @template {keyof Answers} Operation
 * @param {Operation} operation @param {Params} params @param {object} [body] @returns {Promise<Answers[Operation]>}
 */
export const ask = (operation, params, body) => once(...addressOf(operation, params), body, {});

/** @param {string} method @param {string} address @param {Blob} file @param {boolean} isDryRun @returns {Promise<Imported>} */
export const sendFile = (method, address, file, isDryRun) => (isDryRun ? once : change)(method, address, file, {});

/** Another user must not be given the answers of the last one's changes. @returns {void} */
export const forgetWrites = () => writes.clear();
