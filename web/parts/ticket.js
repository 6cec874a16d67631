// What the tickets of an arrival, a discharge and a pick-up share.

import { h } from '../core/dom.js';
import { cargoKind } from '../core/format.js';
import { badge } from './layout.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {Arrival} from '../core/types.js' */

/** @typedef {{isPreview: boolean, voided: boolean}} Standing */

/** @param {Standing} standing @returns {Tag} */
export function ticketBadge({ isPreview, voided }) {
  if (voided) return badge('Withdrawn', 'warn');
  return isPreview ? badge('Preview: nothing is recorded', 'warn') : badge('Recorded', 'good');
}

/** Large enough to read from the cab. @param {Standing} standing @param {...Child} lines @returns {Tag} */
export const slip = ({ isPreview, voided }, ...lines) =>
  h('div.placement', { class: [(isPreview || voided) && 'tentative', voided && 'voided'] }, lines);

/** @param {Pick<Arrival, 'block' | 'placements'>} answer @param {Standing} standing @returns {Child} */
export const slotSlips = ({ block, placements }, standing) =>
  placements.map(({ container, label, reason, job, cargo }) => slip(standing,
    h('p.container-number', container),
    cargo && h('p', cargo.imo_class && [badge('Dangerous goods', 'bad'), ' '], cargoKind(cargo)),
    h('p.slot-label', label),
    h('p.slot-words', `Block ${block}`, job && ' · the crane may choose another slot'),
    h('p.reason', reason)));
