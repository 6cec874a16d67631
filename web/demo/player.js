// The demo's play button: the trucks come until the next ship is due, and then its cranes load it job by job.

import { asRefusal, get } from '../core/api.js';
import { h } from '../core/dom.js';
import { refresh } from '../core/live.js';
import { redraw } from '../core/screen.js';
import { send } from '../core/writes.js';
import { amendBlock } from '../forms/block.js';
import { attempt, notify } from '../parts/notice.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {Call, DemoTruck} from '../core/types.js' */

/** @typedef {{doing: string}} Run */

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

/** @param {Run} mine @param {Call} ship @param {DemoTruck[]} trucks @returns {Promise<void>} */
async function receive(mine, ship, trucks) {
  for (const [index, truck] of trucks.entries()) {
    if (!(await pace(mine, `${trucks.length - index} to come`))) return;
    const arrival = await send('POST /arrivals', {}, truck).catch(passOver('already_in_yard', 'call_closed'));
    if (arrival?.placements[0].job) while (await doNextJob(arrival.block));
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
  const { arrivals, calls: [next] } = await get('GET /demo/trucks');
  if (!next) return notify('Every demo ship has sailed');
  const ship = await get('GET /calls/{call}', { call: next });
  const isBefore = (/** @type {DemoTruck} */ truck) =>
    truck.call === next || Date.parse(truck.arrived_at) < Date.parse(ship.departs_at);
  if (!ship.loading) await receive(mine, ship, /** @type {DemoTruck[]} */ (arrivals).filter(isBefore));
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
