// Groups boxes by one of their facts. Each group has a colour and a code, so colour is never alone.

import { NONE } from '../core/format.js';
import { naturally } from '../core/labels.js';
import { SPANS } from '../imports/departures.js';

/** @import {Box, Call} from '../core/types.js' */

/** @typedef {{id: string, name: string, code: string, paint: string, boxes: number}} Group `paint` is a CSS class, and `boxes` those that stand. */
/** @typedef {Partial<Box> & Pick<Box, 'call' | 'port'>} Coloured A box, or several that are alike. */
/** @typedef {{groups: Group[], groupOf: (box: Coloured) => Group}} Colouring */

/**
 * @typedef {object} Scheme
 * @property {string} label
 * @property {(box: Coloured) => string | number | null | undefined} of
 * @property {(calls: Call[]) => string[]} [order] Groups whose colours must not shift as boxes come and go.
 * @property {(id: string, calls: Call[]) => string} [name]
 * @property {(id: string) => string} code
 * @property {(id: string, calls: Call[]) => number} [shade] For groups in an order: from 0, the lightest, to 1.
 * @property {string} [others] The name of the boxes that have no group.
 */

/** How many hues and shades block.css has. */
const [HUES, SHADES] = [10, 5];

/** @param {string} name @returns {string[]} */
const letters = (name) => [...name.toUpperCase().replace(/[^\p{L}\p{N}]/gu, '')];

/** @param {string} id @param {Call[]} calls @returns {string} */
function weightName(id, calls) {
  const limits = calls[0]?.weight_class_limits_kg ?? [];
  const isShared = calls.every((call) => (call.weight_class_limits_kg ?? []).join() === limits.join());
  const [above, upTo] = [limits[Number(id) - 2], limits[Number(id) - 1]];
  if (!isShared || !(above || upTo)) return `Class ${id}`;
  return upTo ? `Up to ${upTo / 1000} t` : `Over ${above / 1000} t`;
}

/** @param {string} id @param {Call[]} calls @returns {number} */
function weightShade(id, calls) {
  const heaviest = Math.max(2, ...calls.map((call) => (call.weight_class_limits_kg ?? []).length + 1));
  return (Math.min(Number(id), heaviest) - 1) / (heaviest - 1);
}

/** @type {Record<string, string | undefined>} */
const WITHOUT_CALL = { import: 'Imports', storage: 'Storage' };

/** @type {Record<string, Scheme>} */
export const SCHEMES = {
  port: {
    label: 'Port',
    of: (box) => box.port,
    order: (calls) => calls.flatMap((call) => call.ports),
    // A UN/LOCODE begins with its country.
    code: (id) => (id.length === 5 ? letters(id).slice(2) : letters(id).slice(0, 3)).join(''),
  },
  weight: { label: 'Weight class', of: (box) => box.weight_class, name: weightName, code: (id) => `W${id}`, shade: weightShade },
  call: {
    label: 'Call',
    of: (box) => box.call ?? WITHOUT_CALL[box.category ?? ''],
    order: (calls) => calls.filter((call) => call.ports.length > 0).map((call) => call.id),
    name: (id, calls) => [id, calls.find((call) => call.id === id)?.vessel].filter(Boolean).join(' '),
    code: (id) => letters(id).slice(0, 3).join(''),
  },
  customer: { label: 'Customer', of: (box) => box.customer, code: (id) => letters(id).slice(0, 4).join('') },
  departure: {
    label: 'Pick-up',
    of: (box) => box.span,
    name: (id) => SPANS[Number(id) - 1][1],
    code: (id) => SPANS[Number(id) - 1][2],
    shade: (id) => (SPANS.length - Number(id)) / (SPANS.length - 1),
    others: 'Not by truck',
  },
  // Bills of one line begin alike.
  bill: { label: 'Bill', of: (box) => box.bill, code: (id) => letters(id).slice(-4).join('') },
};

/** @param {Scheme} scheme @param {Coloured[]} boxes @param {Call[]} calls The open ones. @returns {Colouring} */
export function colour(scheme, boxes, calls) {
  /** @param {Coloured} box @returns {string} */
  const idOf = (box) => String(scheme.of(box) ?? '');
  const present = [...new Set(boxes.map(idOf))].filter(Boolean).sort(naturally);
  const ids = [...new Set([...(scheme.order?.(calls) ?? []), ...present])];
  /** @param {string} id @param {number} index @returns {string} */
  const paint = (id, index) => (scheme.shade ? `shade-${Math.round((SHADES - 1) * scheme.shade(id, calls))}` : `hue-${index % HUES}`);

  /** @type {Map<string, Group>} */
  const groups = new Map();
  const codes = new Set(['']);
  ids.forEach((id, index) => {
    let code = scheme.code(id);
    for (let serial = 2; codes.has(code); serial++) code = [...scheme.code(id)].slice(0, 2).join('') + serial;
    codes.add(code);
    groups.set(id, { id, name: scheme.name?.(id, calls) ?? id, code, paint: paint(id, index), boxes: 0 });
  });
  const unknown = { id: NONE, name: scheme.others ?? `No ${scheme.label.toLowerCase()}`, code: NONE, paint: 'hue-none', boxes: 0 };
  /** @param {Coloured} box @returns {Group} */
  const groupOf = (box) => groups.get(idOf(box)) ?? unknown;
  for (const box of boxes) groupOf(box).boxes += Number(Boolean(box.container));
  const shown = new Set(boxes.map(groupOf));
  return { groups: [...groups.values(), unknown].filter((group) => shown.has(group)), groupOf };
}
