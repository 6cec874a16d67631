// A block's settings as the fields of a form, and back.

import { bayName, baysNamed, rowName, rowNamed } from '../core/labels.js';
import { beside } from './form.js';
import { bayList, bayText, names, numeric } from './values.js';

/** @import {Block, Rates} from '../core/types.js' */
/** @import {Field} from './form.js' */
/** @import {Values} from './values.js' */

/** @type {[string, string][]} */
const STRATEGIES = [
  ['lookahead', 'lookahead (the default)'], ['practice', 'practice (a well-run yard)'], ['category', 'category'],
  ['best_fit', 'best fit'], ['paper', 'paper'], ['static', 'static'], ['greedy', 'greedy'], ['reserving', 'reserving'],
];
const ON_RAILS = { rehandle_s: 120, bay_s: 3.5, start_s: 0, row_s: 0, loading_weight: 2 };
/** @type {Record<string, Omit<Rates, 'loading_travel' | 'idle_weight'>>} */
export const PRESETS = { rails: ON_RAILS, tyres: { ...ON_RAILS, start_s: 40 } };
const COSTS = /** @type {const} */ ([
  ['rehandle_s', 'A lift (s)'], ['bay_s', 'Travelling a bay (s)'], ['start_s', 'Starting and stopping (s)'],
  ['row_s', 'Trolley, for a row (s)'], ['loading_weight', 'Weight of loading time'],
]);
const BAY_LISTS = /** @type {const} */ ([
  ['reefer_bays', 'Reefer bays'], ['dangerous_bays', 'Dangerous goods bays'], ['overhang_bays', '45 ft bays'],
  ['closed_bays', 'Closed bays'],
]);

/** @param {Partial<Rates> | undefined} costs @returns {string} */
const presetOf = (costs) =>
  Object.keys(PRESETS).find((name) => COSTS.every(([cost]) => PRESETS[name][cost] === costs?.[cost])) ?? '';

/** @param {Event} event @returns {void} */
function fillCosts(event) {
  const preset = PRESETS[beside(event, 'preset').value];
  if (preset) for (const [cost] of COSTS) beside(event, `costs.${cost}`).value = String(preset[cost]);
}

/** @param {Partial<Block>} block @returns {Field[]} */
export function mainFields(block) {
  const size = { type: 'number', required: true };
  return [
    { name: 'bays', label: 'Bays', value: block.bays, hint: 'Its length in 20 ft positions', ...size },
    { name: 'rows', label: 'Rows', value: block.rows, ...size },
    { name: 'tiers', label: 'Tiers', value: block.tiers, ...size },
    { name: 'preset', label: 'Crane', value: presetOf(block.costs), props: { onchange: fillCosts },
      options: [['rails', 'On rails'], ['tyres', 'On tyres'], ['', 'With its own times']] },
    { name: 'strategy', label: 'Strategy', value: block.strategy, options: STRATEGIES },
    { name: 'confirm_jobs', label: 'The crane confirms each job', type: 'checkbox', checked: block.confirm_jobs, wide: true },
    { name: 'own_crane', label: 'It has a crane of its own', type: 'checkbox', checked: block.own_crane ?? true, wide: true },
    { name: 'receiving', label: 'It takes new boxes', type: 'checkbox', checked: block.receiving ?? true, wide: true },
    { name: 'following', label: 'Another system is in charge of it', type: 'checkbox', checked: block.following, wide: true },
    ...BAY_LISTS.map(([name, label], index) =>
      ({ name, label, value: bayText(block, block[name]), hint: index ? undefined : 'Such as 1-4, 9. Blank for anywhere, or “none”.' })),
  ];
}

/** @param {Partial<Block>} block @returns {Record<string, Field[]>} */
export function furtherFields(block) {
  const props = { step: 'any', oninput: (/** @type {Event} */ event) => (beside(event, 'preset').value = '') };
  const stacks = block.closed_stacks?.map(({ bay, row }) => `${bayName(block, bay)}/${rowName(block, row)}`);
  const apart = block.segregation?.map(({ classes, apart_bays }) => `${classes.join('/')}=${apart_bays}`);
  return {
    'The crane’s times': [
      ...COSTS.map(([cost, label]) => ({ name: `costs.${cost}`, label, type: 'number', value: block.costs?.[cost], props })),
      { name: 'costs.idle_weight', label: 'Weight of idle time', type: 'number', value: block.costs?.idle_weight, props: { step: 'any' },
        hint: 'What a second of restacking counts for' },
      { name: 'idle_time.hour', label: 'Idle from (hour of the day)', type: 'number', value: block.idle_time?.hour,
        hint: 'The twin restacks then' },
      { name: 'idle_time.budget_s', label: 'Idle for (s)', type: 'number', value: block.idle_time?.budget_s },
      { name: 'costs.loading_travel', label: 'Travel at loading counts', type: 'checkbox',
        checked: block.costs?.loading_travel ?? true },
    ],
    Labels: [
      { name: 'notation', label: 'Notation', value: block.notation, wide: true,
        hint: 'Blank for {block}-{bay}-{row}-{tier}. {row_letter} letters the rows.' },
      { name: 'bay_numbers', label: 'Bay numbers', value: block.bay_numbers, wide: true,
        options: [['plain', '01, 02, 03'], ['odd_even', '01, 03, 05, with long boxes on the even numbers']],
        hint: block.id && 'The bays in this form stay as the block names them now.' },
    ],
    Rules: [
      { name: 'one_length_per_bay', label: 'One length in each pair of bays', type: 'checkbox',
        checked: block.one_length_per_bay },
      { name: 'digging_slots', label: 'Slots kept for digging', type: 'number', value: block.digging_slots,
        hint: 'In each bay' },
      { name: 'crane_gap_bays', label: 'Gap between cranes', type: 'number', value: block.crane_gap_bays, hint: 'In 20 ft positions' },
      { name: 'reefer_tiers', label: 'Highest tier with a plug', type: 'number', value: block.reefer_tiers },
      { name: 'closed_stacks', label: 'Closed stacks', value: stacks?.join(', '), hint: 'Bay and row, such as 03/02' },
      { name: 'segregation', label: 'IMO classes kept apart', value: apart?.join(', '),
        hint: '3/5.1=2 puts those two bays apart' },
    ],
  };
}

/** @param {Values} values @param {Partial<Block>} was As the form showed it. @returns {object} */
export function settings(values, was) {
  const naming = was.id ? was : { bay_numbers: /** @type {Block['bay_numbers']} */ (values.bay_numbers) };
  const numbers = ['bays', 'rows', 'tiers', 'digging_slots', 'reefer_tiers', 'crane_gap_bays'].map((name) => [name, numeric(values[name])]);
  const lists = BAY_LISTS.map(([name]) => [name, bayList(naming, values[name])]);
  const costs = [...COSTS, ['idle_weight']].map(([cost]) => [cost, numeric(values[`costs.${cost}`])]);
  const [hour, budget_s] = ['hour', 'budget_s'].map((name) => numeric(values[`idle_time.${name}`]));
  const { strategy, notation, bay_numbers } = values;
  return {
    ...Object.fromEntries([...numbers, ...lists]),
    strategy, notation, bay_numbers,
    costs: { ...Object.fromEntries(costs), loading_travel: 'costs.loading_travel' in values },
    confirm_jobs: 'confirm_jobs' in values,
    own_crane: 'own_crane' in values,
    receiving: 'receiving' in values,
    following: 'following' in values,
    idle_time: (hour ?? budget_s) === undefined ? undefined : { hour, budget_s },
    one_length_per_bay: 'one_length_per_bay' in values,
    closed_stacks: names(values.closed_stacks)?.flatMap((stack) => {
      const [bay, row = ''] = stack.split(/\s*\/\s*/);
      return baysNamed(naming, bay).map((one) => ({ bay: one, row: rowNamed(row) }));
    }),
    segregation: names(values.segregation)?.map((rule) => {
      const [classes, apart] = rule.split(/\s*=\s*/);
      return { classes: classes.split(/\s*\/\s*/), apart_bays: numeric(apart) };
    }),
  };
}
