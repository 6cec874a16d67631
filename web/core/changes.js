// Which events outdate which reading.

/** @import {Params} from './api.js' */
/** @import {Answers, Call, YardEvent} from './types.js' */

/**
 * @typedef {object} Rule
 * @property {(event: YardEvent, params: Params) => boolean} isOutdatedBy
 * @property {Rule['isOutdatedBy']} [isVoidedBy] Events after which the last reading would belie the rest of the page, and so must not lag.
 * @property {number} [everyMs] For what also changes with no event.
 * @property {number} [restMs] For what is dear to make: the least time between two readings, but after the user's own change.
 * @property {boolean} [isSlow] The page goes on with the last reading while the next is made.
 */
/** @typedef {{[Operation in keyof Answers]?: Rule}} Rules */

/** A plan improves for some seconds after its event, and asking for an unchanged one costs little. */
const PLAN_MS = 5000;
const FORECAST_MS = 60_000;
const BUSY_MS = 2000;
const SLOW_MS = 5000;
const OUTLOOK_MS = 20_000;
const WORTH_MS = 600_000;

/** @param {...string} starts @returns {(event: YardEvent) => boolean} */
const ofKind = (...starts) => ({ kind }) => starts.some((start) => kind.startsWith(start));
const movesBox = ofKind('container.', 'job.done');
const undoesDischarge = ofKind('container.discharge_withdrawn');
/** Such as a delay or a new booking, which may bear on any block. */
const isOfNoBlock = ofKind('call.', 'booking.');

/** @type {Rule['isOutdatedBy']} */
const inBlock = (event, { block }) =>
  event.block === block || Reflect.get(event.detail, 'from_block') === block || isOfNoBlock(event);
/** A ship's next step waits for the other blocks' lifts. @type {Rule['isOutdatedBy']} */
const changesJobs = (event, params) => inBlock(event, params) || ofKind('container.loaded', 'container.relocated')(event);
/** @type {Rule['isOutdatedBy']} */
const inCall = (event, { call }) => event.call === call || ofKind('container.rolled', 'block.', 'call.')(event);
/** Such as a new stow plan, or a box left behind. @type {Rule['isOutdatedBy']} */
const changesCall = (event, { call }) => event.call === call && ofKind('call.')(event);
/** Other calls' boxes may be in its way, so `blocks` names those that the call uses. @type {Rule['isOutdatedBy']} */
const nearCall = (event, params) => inCall(event, params) || (movesBox(event) && String(params.blocks).split('\n').includes(event.block ?? ''));

/** @param {Call} call @returns {Params} For a reading that depends on all that stands in the call's blocks. */
export const aboutCall = (call) => ({ call: call.id, blocks: call.blocks.join('\n') });

/** @param {Call} call @returns {Params} An earlier report will do while the next is worked out. */
export const aboutReport = (call) => ({ ...aboutCall(call), wait_s: 3 });

/** Params that only these rules read, and that are not sent. */
export const UNSENT = { blocks: undefined, seen_in: undefined };

/** For the blocks and calls that every view has, whose figures may lag. @type {Rules} */
export const OF_LISTS = {
  'GET /whoami': { isOutdatedBy: ofKind('key.') },
  'GET /blocks': { isOutdatedBy: ofKind('block.') },
  'GET /calls': { isOutdatedBy: ofKind('call.') },
};

/** @type {Rules} */
export const OF_PAGES = {
  'GET /arrivals': {
    isOutdatedBy: (event, { block }) => ofKind('container.arrived', 'container.voided')(event) && (!block || event.block === block),
  },
  'GET /arrivals/{arrival}': { isOutdatedBy: ofKind('container.voided') },
  'GET /blocks': { isOutdatedBy: () => true, everyMs: PLAN_MS },
  'GET /blocks/{block}': { isOutdatedBy: inBlock, everyMs: PLAN_MS },
  'GET /blocks/{block}/state': { isOutdatedBy: inBlock },
  // What is expected also shifts as time passes.
  'GET /blocks/{block}/imports': {
    isOutdatedBy: (event, params) => inBlock(event, params) || ofKind('bill.', 'appointment.', 'visits.')(event),
    everyMs: FORECAST_MS,
    restMs: BUSY_MS,
  },
  'GET /blocks/{block}/plan': { isOutdatedBy: inBlock, everyMs: PLAN_MS },
  // Jobs gain urgency as they wait.
  'GET /blocks/{block}/jobs': { isOutdatedBy: changesJobs, everyMs: PLAN_MS },
  'GET /calls': { isOutdatedBy: (event) => Boolean(event.call) },
  'GET /calls/{call}': { isOutdatedBy: inCall },
  'GET /calls/{call}/bookings': { isOutdatedBy: inCall },
  'GET /calls/{call}/discharge-list': { isOutdatedBy: (event, params) => inCall(event, params) || undoesDischarge(event), restMs: BUSY_MS },
  'GET /calls/{call}/forecast': { isOutdatedBy: (event, params) => inCall(event, params) || ofKind('history.')(event), restMs: BUSY_MS },
  'GET /calls/{call}/load-choice': { isOutdatedBy: inCall },
  'GET /calls/{call}/load-out': { isOutdatedBy: nearCall, isVoidedBy: changesCall, restMs: BUSY_MS, isSlow: true },
  'GET /calls/{call}/report': { isOutdatedBy: nearCall, restMs: SLOW_MS, isSlow: true },
  'GET /calls/{call}/stow-plan': { isOutdatedBy: inCall },
  'GET /containers': { isOutdatedBy: movesBox, restMs: BUSY_MS },
  // A box also drops a tier when the one under it is corrected.
  'GET /containers/{number}': { isOutdatedBy: (event, { number }) => event.container === number, everyMs: PLAN_MS },
  'GET /cranes': { isOutdatedBy: ofKind('crane.', 'job.done'), restMs: BUSY_MS },
  // `seen_in` is the block that the crane was last seen in.
  'GET /cranes/{crane}/jobs': {
    isOutdatedBy: (event, { seen_in }) => changesJobs(event, { block: seen_in }) || ofKind('crane.')(event),
    everyMs: PLAN_MS,
  },
  'GET /cranes/{crane}': { isOutdatedBy: ofKind('crane.') },
  'GET /discharges': { isOutdatedBy: ofKind('container.discharge') },
  'GET /discharges/{discharge}': { isOutdatedBy: undoesDischarge },
  'GET /outlook': { isOutdatedBy: () => true, everyMs: FORECAST_MS, restMs: OUTLOOK_MS, isSlow: true },
  'GET /pickups': { isOutdatedBy: ofKind('container.pick') },
  'GET /pickups/{pickup}': { isOutdatedBy: ofKind('container.pickup_withdrawn') },
  'GET /report': { isOutdatedBy: (event) => movesBox(event) || ofKind('twin.')(event), restMs: SLOW_MS, isSlow: true },
  'GET /report/worth': { isOutdatedBy: ofKind('container.gated_out'), restMs: WORTH_MS },
  'GET /yard': { isOutdatedBy: (event) => movesBox(event) || ofKind('block.')(event), restMs: BUSY_MS },
};
