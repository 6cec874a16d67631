// The demo's play button: trucks and discharges come until the next ship is due, and then its cranes load it job by job.

import { asRefusal, get } from '../core/api.js';
import { h } from '../core/dom.js';
import { refresh } from '../core/live.js';
import { redraw } from '../core/screen.js';
import { send } from '../core/writes.js';
import { amendBlock } from '../forms/block.js';
import { attempt, notify } from '../parts/notice.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {Call, DemoImport, DemoTruck} from '../core/types.js' */

/** @typedef {{doing: string}} Run */
/** @typedef {Partial<DemoImport> & {at: string, truck?: DemoTruck}} Step */

/** Slow enough for the eye to follow the yard filling and emptying, and quick enough for a ship within a minute. */
const PAUSE_MS = 30;

/** The run in progress. One that finds another in its place stops. @type {Run | null} */
let run = null;

/** @param {Run} mine @param {string} doing @returns {Promise<boolean>} Whether to go on. */
async function pace(mine, doing) {
  mine.doing = doing;
  await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
  return run === mine;
}

/** @param {string[]} codes Refusals that only mean that someone else was quicker. @returns {(error: unknown) => void} */
const passOver = (...codes) => (error) => {
  if (!codes.includes(asRefusal(error).problem.code ?? '')) throw error;
};

/** @param {string} block @returns {Promise<boolean>} Whether its crane had a job. */
async function doNextJob(block) {
  const { jobs: [job] } = await get('GET /blocks/{block}/jobs', { block });
  if (job) await send('POST /jobs/{id}/done', { id: job.id }, { to: job.to }).catch(passOver('overtaken'));
  return Boolean(job);
}

/** @param {Step} step @returns {Promise<string | undefined>} The block whose crane then has jobs, if any. */
async function post({ truck, discharge, pickup }) {
  if (pickup) {
    const answer = await send('POST /pickups', {}, pickup).catch(passOver('not_in_yard', 'held', 'in_use'));
    return answer?.moves[0].job ? answer.block : undefined;
  }
  const sent = discharge ? send('POST /discharges', {}, discharge) : send('POST /arrivals', {}, truck);
  const answer = await sent.catch(passOver('already_in_yard', 'call_closed'));
  return answer?.placements[0].job ? answer.block : undefined;
}

/** @param {Run} mine @param {Call} ship @param {Step[]} steps @returns {Promise<void>} */
async function receive(mine, ship, steps) {
  for (const [index, step] of steps.entries()) {
    if (!(await pace(mine, `${steps.length - index} to come`))) return;
    const block = await post(step);
    if (block) while (await doNextJob(block));
  }
  await pace(mine, `planning ${ship.vessel}`);
}

/** @param {Run} mine @param {Call} ship @returns {Promise<void>} */
async function load(mine, { id, vessel, blocks, loading }) {
  if (!loading) {
    // Without this, a loading is recorded all at once.
    for (const block of blocks) await amendBlock(block, () => ({ confirm_jobs: true }));
    await send('POST /calls/{call}/load-out', { call: id }, {});
  }
  while (await pace(mine, `loading ${vessel}`)) {
    const worked = [];
    for (const block of blocks) worked.push(await doNextJob(block));
    if (worked.includes(true)) continue;
    const { status } = await get('GET /calls/{call}', { call: id });
    return notify(status === 'loaded' ? `${vessel} is loaded. The overview compares its cost` : `The loading of ${vessel} is held up`);
  }
}

/** @param {Run} mine @returns {Promise<void>} */
async function playNextShip(mine) {
  const { arrivals, imports, calls: [next] } = await get('GET /demo/trucks');
  if (!next) return notify('Every demo ship has sailed');
  const ship = await get('GET /calls/{call}', { call: next });
  /** @type {Step[]} */
  const steps = [...imports, .../** @type {DemoTruck[]} */ (arrivals).map((truck) => ({ at: truck.arrived_at, truck }))];
  const before = steps.filter(({ at, truck }) => truck?.call === next || Date.parse(at) < Date.parse(ship.departs_at));
  if (!ship.loading) await receive(mine, ship, before.sort((a, b) => Date.parse(a.at) - Date.parse(b.at)));
  if (run === mine) await load(mine, ship);
}

/** @returns {Promise<void>} */
async function toggle() {
  const mine = run ? null : { doing: 'starting' };
  run = mine;
  redraw();
  if (!mine) return;
  await attempt('The demo has stopped', () => playNextShip(mine));
  if (run === mine) run = null;
  redraw();
  await refresh();
}

/** @returns {Tag} */
export function playButton() {
  return h('button.button.play', { type: 'button', class: run && 'playing', onclick: toggle },
    run ? `Pause, ${run.doing}` : 'Play');
}
