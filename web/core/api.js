// Requests to the service: the key, refusals, ETags and downloads.

/** @import {Problem} from './types.js' */

const KEY_ITEM = 'stackplan.key';
/** A read that hangs must end, or polling would never recover. Writes may wait for an initial plan. */
const READ_TIMEOUT_MS = 20_000;
const MOST_TRIES = 5;
/** The largest page that the service gives. */
export const ALL = 20_000;

/** The service's own words for why it would not do something. */
export class Refusal extends Error {
  /** @param {number} status 0 if there was no answer. @param {Problem} problem */
  constructor(status, problem) {
    super(problem.detail);
    this.status = status;
    this.problem = problem;
  }
}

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

/**
 * @param {string} path @param {RequestInit & {headers?: Record<string, string>}} init
 * @returns {Promise<{status: number, etag: string | null, text: string}>}
 */
async function request(path, init) {
  const key = storedKey();
  const headers = { ...(key && { Authorization: `Bearer ${key}` }), ...init.headers };
  let answer;
  try {
    const response = await fetch(path, { ...init, headers, cache: 'no-store' });
    answer = { status: response.status, etag: response.headers.get('ETag'), text: await response.text() };
  } catch {
    throw new Refusal(0, { code: 'unreachable', detail: 'the service does not answer; check the connection' });
  }
  if (answer.status < 400) return answer;
  throw new Refusal(answer.status, problemIn(answer.text, answer.status));
}

/** @param {string} text @param {number} status @returns {Problem} */
function problemIn(text, status) {
  try {
    const problem = JSON.parse(text);
    if (typeof problem.detail === 'string') return problem;
  } catch {
    // A proxy in front of the service answers in its own format.
  }
  return { code: 'unexpected', detail: `the service answered with status ${status}; try again` };
}

/** The latest answer for each path that has an ETag. @type {Map<string, {etag: string, body: any}>} */
const tagged = new Map();

/** @param {string} path @returns {Promise<any>} */
export async function get(path) {
  const known = tagged.get(path);
  const headers = known && { 'If-None-Match': known.etag };
  const { status, etag, text } = await request(path, { headers, signal: AbortSignal.timeout(READ_TIMEOUT_MS) });
  if (status === 304) return known?.body;
  const body = JSON.parse(text);
  if (etag) tagged.set(path, { etag, body });
  return body;
}

/**
 * @param {string} method @param {string} path @param {object} [body] A file goes as it is, and anything else as JSON.
 * @param {Record<string, string>} [headers] @returns {Promise<any>}
 */
export async function send(method, path, body, headers) {
  const isFile = body instanceof Blob;
  const { text } = await request(path, {
    method,
    body: isFile ? body : JSON.stringify(body),
    headers: { 'Content-Type': isFile ? 'application/octet-stream' : 'application/json', ...headers },
  });
  return text ? JSON.parse(text) : null;
}

/**
 * A PUT resets what it leaves out, so the change goes on top of what is there now. If that changes between the read
 * and the write, as a block does with each truck, it is read again.
 * @param {string} path @param {(now: any) => object} change @param {number} [tries] @returns {Promise<any>}
 */
export async function amend(path, change, tries = MOST_TRIES) {
  const { etag, text } = await request(path, {});
  const now = JSON.parse(text);
  return send('PUT', path, { ...now, ...change(now) }, { 'If-Match': etag ?? '*' }).catch((error) => {
    if (asRefusal(error).status !== 412 || tries === 1) throw error;
    return amend(path, change, tries - 1);
  });
}

/** As `get`, but null for what is not there. @param {string} path @returns {Promise<any>} */
export function getIfAny(path) {
  return get(path).catch((error) => {
    if ([404, 422].includes(asRefusal(error).status)) return null;
    throw error;
  });
}

/** A plain link could not carry the key. @param {string} path @param {string} name @returns {Promise<void>} */
export async function downloadCsv(path, name) {
  const { text } = await request(`${path}?format=csv`, {});
  // Decoding drops a byte order mark, and Excel needs one to read UTF-8.
  const href = URL.createObjectURL(new Blob(['\uFEFF', text], { type: 'text/csv' }));
  Object.assign(document.createElement('a'), { href, download: `${name}.csv` }).click();
  URL.revokeObjectURL(href);
}
