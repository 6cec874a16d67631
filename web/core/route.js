// The address of each view, which lives in the URL's fragment.

import { url } from './api.js';

/** @typedef {{path: string, parts: string[], query: URLSearchParams}} Route */
/** @typedef {Record<string, string | number | null | undefined>} Query */

/** @param {string} part @returns {string} */
function decode(part) {
  try {
    return decodeURIComponent(part);
  } catch {
    // A stray % in a typed address stands for itself.
    return part;
  }
}

/** @returns {Route} */
export function currentRoute() {
  const [path, ...query] = location.hash.replace(/^#\/?/, '').split('?');
  return { path, parts: path.split('/').map(decode), query: new URLSearchParams(query.join('?')) };
}

/** @param {string} path @param {Query} query @returns {string} */
function withQuery(path, query) {
  const given = Object.entries(query).flatMap(([name, value]) => (value == null ? [] : [[name, String(value)]]));
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

export const links = {
  overview: '#/',
  /** @param {string} id @param {Query} [query] @returns {string} */
  block: (id, query = {}) => withQuery(url`#/blocks/${id}`, query),
  /** @param {string} id @returns {string} */
  crane: (id) => url`#/blocks/${id}/crane`,
  /** @param {string} name @returns {string} */
  namedCrane: (name) => url`#/cranes/${name}`,
  /** @param {string} id @returns {string} */
  call: (id) => url`#/calls/${id}`,
  /** @param {string} id @returns {string} */
  workList: (id) => url`#/calls/${id}/work-list`,
  /** @param {string} number @returns {string} */
  container: (number) => url`#/containers/${number}`,
  /** @param {string} [arrival] @returns {string} */
  gate: (arrival) => withQuery('#/gate', { arrival }),
  /** @param {string} [pickup] @param {string} [box] What the form begins with. @returns {string} */
  pickups: (pickup, box) => withQuery('#/gate/pickups', { pickup, box }),
  /** @param {string} id Of the call. @param {string} [discharge] @returns {string} */
  discharge: (id, discharge) => withQuery(url`#/calls/${id}/discharge`, { discharge }),
  /** @param {string} list Its call. @returns {string} */
  dischargeListFile: (list) => withQuery('#/files', { list }),
  /** @param {string} [call] @returns {string} */
  files: (call) => withQuery('#/files', { call }),
  /** @param {string} plan Its call. @returns {string} */
  stowPlanFile: (plan) => withQuery('#/files', { plan }),
  /** @param {Query} [shifts] @returns {string} */
  outlook: (shifts = {}) => withQuery('#/outlook', shifts),
  /** @param {Query} [period] @returns {string} */
  report: (period = {}) => withQuery('#/report', period),
  /** @param {string} q @returns {string} */
  search: (q) => withQuery('#/search', { q }),
};

/**
 * Changes the view's own settings at once, and adds no step for the back button.
 * @param {Query} changes Null removes a setting. @returns {void}
 */
export function amendQuery(changes) {
  const { path, query } = currentRoute();
  history.replaceState(null, '', withQuery(`#/${path}`, { ...Object.fromEntries(query), ...changes }));
  dispatchEvent(new HashChangeEvent('hashchange'));
}
