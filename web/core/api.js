// Requests to the service: the key, addresses, refusals and reading.

/** @import {Answers, Problem} from './types.js' */

/** @typedef {Record<string, string | number | boolean | null | undefined>} Params Of the path, and the rest of the query. */
/** @typedef {{status: number, etag: string | null, text: string}} Reply */

const KEY_ITEM = 'stackplan.key';
/** A read that hangs must end, or polling would never recover. */
const READ_TIMEOUT_MS = 20_000;
/** The largest page that the service gives. */
export const ALL = 20_000;

/** The service's own words for why it would not do something, or the dashboard's. */
export class Refusal extends Error {
  /** Whether the change may have been made all the same. */
  isInDoubt = false;

  /** @param {number} status 0 if there was no answer. @param {Problem} problem */
  constructor(status, problem) {
    super(problem.detail);
    this.status = status;
    this.problem = problem;
  }
}

/** For what a form can tell to be wrong by itself. @param {string} field @param {string} detail @returns {Refusal} */
export const invalid = (field, detail) => new Refusal(422, { code: 'invalid_value', field, detail });

/** @param {unknown} error @returns {Refusal} The error, unless it is a bug, which is thrown on. */
export function asRefusal(error) {
  if (error instanceof Refusal) return error;
  throw error;
}

/** @returns {string | null} */
export function storedKey() {
  return sessionStorage.getItem(KEY_ITEM) ?? localStorage.getItem(KEY_ITEM);
}

/** @param {string | null} key @param {boolean} [lasting] Whether it outlives the tab. @returns {void} */
export function storeKey(key, lasting) {
  for (const storage of [sessionStorage, localStorage]) storage.removeItem(KEY_ITEM);
  if (key) (lasting ? localStorage : sessionStorage).setItem(KEY_ITEM, key);
}

/**
 * A template tag that escapes its values, since ids may hold any character.
 * @param {TemplateStringsArray} parts @param {...(string | number)} values @returns {string}
 */
export function url(parts, ...values) {
  return String.raw({ raw: parts }, ...values.map(encodeURIComponent));
}

/** @param {keyof Answers} operation @param {Params} params @returns {[method: string, address: string]} */
export function addressOf(operation, params) {
  const [method, route] = operation.split(' ');
  const path = route.replace(/{(\w+)}/g, (_, name) => encodeURIComponent(params[name] ?? ''));
  const rest = Object.entries(params).filter(([name, value]) => value != null && !route.includes(`{${name}}`));
  const query = new URLSearchParams(rest.map(([name, value]) => [name, String(value)]));
  return [method, rest.length > 0 ? `${path}?${query}` : path];
}

/**
 * @param {string} address @param {RequestInit & {headers?: Record<string, string>}} init @param {number} [timeoutMs]
 * @returns {Promise<Reply>}
 */
export async function request(address, init, timeoutMs = READ_TIMEOUT_MS) {
  const key = storedKey();
  const headers = { ...(key && { Authorization: `Bearer ${key}` }), ...init.headers };
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), timeoutMs);
  let reply;
  try {
    const response = await fetch(address, { ...init, headers, cache: 'no-store', signal: patience.signal });
    reply = { status: response.status, etag: response.headers.get('ETag'), text: await response.text() };
  } catch {
    throw new Refusal(0, { detail: 'the service does not answer; check the connection' });
  } finally {
    clearTimeout(timer);
  }
  if (reply.status < 400) return reply;
  throw new Refusal(reply.status, problemIn(reply.text, reply.status));
}

/** @param {string} text @param {number} status @returns {Problem} */
function problemIn(text, status) {
  try {
    const problem = JSON.parse(text);
    if (typeof problem.detail === 'string') return problem;
  } catch {
    // A proxy in front of the service answers in its own format.
  }
  return { detail: `the service answered with status ${status}; try again` };
}

/**
 * Asks now, whatever the page has kept.
 * @template {keyof Answers} Operation
 * @param {Operation} operation @param {Params} [params] @returns {Promise<Answers[Operation]>}
 */
export async function get(operation, params = {}) {
  return JSON.parse((await request(addressOf(operation, params)[1], {})).text);
}

/**
 * A plain link could not carry the key.
 * @param {keyof Answers} operation @param {Params} params @param {string} name @returns {Promise<void>}
 */
export async function downloadCsv(operation, params, name) {
  const { text } = await request(addressOf(operation, { ...params, format: 'csv' })[1], {});
  // Decoding drops a byte order mark, and Excel needs one to read UTF-8.
  const href = URL.createObjectURL(new Blob(['\uFEFF', text], { type: 'text/csv' }));
  Object.assign(document.createElement('a'), { href, download: `${name}.csv` }).click();
  URL.revokeObjectURL(href);
}
