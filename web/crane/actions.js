// Taking a crane's job in hand, putting it back, confirming it as listed or otherwise, and cancelling it.

import { asRefusal } from '../core/api.js';
import { refresh } from '../core/live.js';
import { redraw } from '../core/screen.js';
import { send } from '../core/writes.js';
import { openDialog } from '../forms/dialog.js';
import { placeFields, typedPlace } from '../forms/position.js';
import { attempt, notify } from '../parts/notice.js';

/** @import {Block, Job} from '../core/types.js' */

/** No button works until the screen shows what the last one did. */
export const crane = { isBusy: false };

/** @param {string} failure @param {() => Promise<unknown>} action @returns {Promise<void>} */
async function work(failure, action) {
  if (crane.isBusy) return;
  crane.isBusy = true;
  redraw();
  await attempt(failure, action);
  await refresh();
  crane.isBusy = false;
  redraw();
}

/** It sends the slot that the driver saw, and is refused if that has changed. @param {Job} job @returns {Promise<void>} */
export const start = ({ id, container, to, crane: name }) =>
  work(`The job for ${container} is not begun`, () => send('POST /jobs/{id}/start', { id }, { to, crane: name }));

/** @param {Job} job @returns {Promise<void>} */
export const putBack = ({ id, container, crane: name }) =>
  work(`The job for ${container} is still in hand`, () => send('DELETE /jobs/{id}/start', { id, crane: name }));

/** @param {Job} job @param {object | null | undefined} to @returns {Promise<void>} */
async function confirm({ id, container, crane: name }, to) {
  const { warnings } = await send('POST /jobs/{id}/done', { id }, { to, crane: name });
  if (warnings.length > 0) notify(`${container} is recorded`, warnings);
}

/** @param {Job} job @returns {Promise<void>} */
export const markDone = (job) => work(`The job for ${job.container} is not confirmed`, () => confirm(job, job.to));

/** @param {Block[]} blocks @param {Job} job @param {NonNullable<Job['to']>} planned @returns {void} */
export function wentElsewhere(blocks, job, { block, bay, row }) {
  const isLong = (job.cargo?.length_ft ?? 20) > 20;
  openDialog({
    title: `Where did ${job.container} go?`,
    fields: placeFields(blocks, block ?? job.block, { bay, row }, isLong),
    verb: 'Done, at this slot',
    action: (values) => confirm(job, typedPlace(blocks, values, isLong)).catch((error) => {
      const { problem } = asRefusal(error);
      problem.field = problem.field?.replace('to.', '');
      throw error;
    }),
  });
}

/** @param {Job} job @returns {void} */
export function cancelJob({ id, container }) {
  openDialog({
    title: `Cancel the job for ${container}?`,
    text: 'A truck’s box is withdrawn, and a ship’s is left behind.',
    verb: 'Cancel this job',
    isFinal: true,
    async action() {
      notify(`The job for ${container} is cancelled`, (await send('DELETE /jobs/{id}', { id })).warnings);
    },
  });
}
