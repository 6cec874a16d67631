// Confirming a crane's job, as listed or otherwise, and cancelling one.

import { asRefusal, send, url } from '../core/api.js';
import { refresh } from '../core/live.js';
import { redraw } from '../core/screen.js';
import { openDialog } from '../forms/dialog.js';
import { placeFields, typedPlace } from '../forms/position.js';
import { attempt, notify } from '../parts/notice.js';

/** @import {Block, Job, Slot} from '../core/types.js' */

/** The second tap of a double one must not confirm the next job. */
const SETTLE_MS = 400;

export const confirming = { isBusy: false };

/** @param {Job} job @param {object | undefined} to @returns {Promise<void>} */
async function confirm({ id, container }, to) {
  const { warnings } = await send('POST', url`/jobs/${id}/done`, { to });
  if (warnings.length > 0) notify(`${container} is recorded`, warnings);
}

/** It sends the slot that the driver saw, whatever the plan has become meanwhile. @param {Job} job @returns {Promise<void>} */
export async function markDone(job) {
  confirming.isBusy = true;
  redraw();
  await attempt('The job is not confirmed', () => confirm(job, job.to));
  await refresh();
  await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
  confirming.isBusy = false;
  redraw();
}

/** @param {Block} block @param {Job} job @param {Slot} planned @returns {void} */
export function wentElsewhere(block, job, { bay, row }) {
  openDialog({
    title: `Where did ${job.container} go?`,
    fields: placeFields(block, { bay, row }, (job.cargo?.length_ft ?? 20) > 20),
    verb: 'Done, at this slot',
    action: (values) => confirm(job, typedPlace(block, values)).catch((error) => {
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
      notify('The job is cancelled', (await send('DELETE', url`/jobs/${id}`)).warnings);
    },
  });
}
