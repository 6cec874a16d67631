// The demo's play button, which posts the remaining trucks one by one.

import { asRefusal, get, send } from '../core/api.js';
import { h } from '../core/dom.js';
import { refresh } from '../core/live.js';
import { redraw } from '../core/screen.js';
import { attempt, notify } from './notice.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {DemoTruck} from '../core/types.js' */

/** Time for the eye to follow the crane to each box. */
const PAUSE_MS = 600;

/** The run in progress. One that finds another in its place stops. @type {{left?: number} | null} */
let run = null;

/** @param {{left?: number}} mine @returns {Promise<void>} */
async function sendTrucks(mine) {
  /** @type {{arrivals: DemoTruck[]}} */
  const { arrivals } = await get('/demo/trucks');
  for (const [index, truck] of arrivals.entries()) {
    if (run !== mine) return;
    await send('POST', '/arrivals', truck).catch((error) => {
      // It was sent from the gate or another screen meanwhile, or its vessel has been loaded.
      if (!['already_in_yard', 'call_closed'].includes(asRefusal(error).problem.code)) throw error;
    });
    mine.left = arrivals.length - index - 1;
    await refresh();
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
  }
  notify('Every demo truck has come');
}

/** @returns {Promise<void>} */
async function toggle() {
  const mine = run ? null : {};
  run = mine;
  redraw();
  if (!mine) return;
  await attempt('The demo has stopped', () => sendTrucks(mine));
  if (run === mine) run = null;
  redraw();
}

/** @returns {Tag} */
export function playButton() {
  return h('button.button.play', { type: 'button', class: run && 'playing', onclick: toggle },
    run ? ['Pause', run.left !== undefined && `, ${run.left} to come`] : 'Play trucks');
}
