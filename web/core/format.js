// Numbers, times and names as people read them.

/** @import {Cargo} from './types.js' */

export const NONE = '–';

// The page is in English, and yards keep a 24-hour clock. Times are in the browser's zone.
const LOCALE = 'en-GB';
const NUMBER = new Intl.NumberFormat(LOCALE, { maximumFractionDigits: 0 });
const MOMENT = new Intl.DateTimeFormat(LOCALE, { dateStyle: 'medium', timeStyle: 'short' });
const CLOCK = new Intl.DateTimeFormat(LOCALE, { timeStyle: 'medium' });

/** @param {number} value @returns {string} */
export const number = (value) => NUMBER.format(value);

/** @param {number} value @param {string} one @param {string} [many] @returns {string} */
export const count = (value, one, many = `${one}s`) => `${number(value)} ${value === 1 ? one : many}`;

/** @param {number} value @returns {string} */
export const boxes = (value) => count(value, 'box', 'boxes');

/** @param {number} part @param {number} whole @returns {string} */
export const percent = (part, whole) => (whole ? `${Math.round((100 * part) / whole)}%` : NONE);

/** @param {number | null | undefined} kg @returns {string} */
export const tonnes = (kg) => (kg == null ? NONE : `${(kg / 1000).toFixed(1)} t`);

/** @param {string | null | undefined} time @returns {string} */
export const moment = (time) => (time ? MOMENT.format(new Date(time)) : NONE);

/** @param {Date} time @returns {string} */
export const clock = (time) => CLOCK.format(time);

/** @param {number} seconds @returns {string} */
export function duration(seconds) {
  const minutes = Math.round(seconds / 60);
  if (seconds < 120) return `${Math.round(seconds)} s`;
  return minutes < 120 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** For the service's messages, which begin in lower case. @param {string} text @returns {string} */
export function sentence(text) {
  return text.charAt(0).toUpperCase() + text.slice(1) + (/[.?!]$/.test(text) ? '' : '.');
}

/** @param {Cargo} cargo @returns {string[]} The codes of what is special about it. */
export const specialCodes = ({ reefer, imo_class, out_of_gauge }) =>
  [reefer ? 'RF' : '', imo_class ? 'DG' : '', out_of_gauge ? 'OOG' : ''].filter(Boolean);

/** @param {Cargo} cargo @returns {string} */
export function cargoKind({ length_ft, reefer, imo_class, other_imo_classes, out_of_gauge, empty }) {
  const classes = imo_class && `IMO ${[imo_class, ...(other_imo_classes ?? [])].join(' + ')}`;
  return [`${length_ft} ft`, empty && 'empty', reefer && 'reefer', classes, out_of_gauge && 'out of gauge']
    .filter(Boolean).join(', ');
}
