// The crane driver's screen: the job in hand in large type, its bay, and the jobs after it.

import { Ground } from '../block/ground.js';
import { get, url } from '../core/api.js';
import { h } from '../core/dom.js';
import { cargoKind, count, tonnes } from '../core/format.js';
import { may } from '../core/roles.js';
import { links } from '../core/route.js';
import { redraw } from '../core/screen.js';
import { cancelJob, confirming, markDone, wentElsewhere } from '../crane/actions.js';
import { jobBay } from '../crane/bay.js';
import { button, heading, nothing, panel, rowButton, table, warnings } from '../parts/layout.js';

/** @import {Tag} from '../core/dom.js' */
/** @import {View} from '../core/live.js' */
/** @import {Block, Identity, Job, JobList, State} from '../core/types.js' */

const VERBS = { receive: 'Receive', relocate: 'Move aside', load: 'Load', deliver: 'Deliver' };
/** Of those that cannot be done next. Every truck is listed, since they reach the crane in any order. */
const LATER_SHOWN = 6;

/** A more urgent job must not take the place of the one that the driver has begun. @type {string | undefined} */
let inHand;

/** @param {Job} job @returns {[from: string, to: string]} */
const ends = ({ kind, from_label, to_label, queue }) =>
  [from_label ?? 'Truck', to_label ?? (kind === 'load' ? ['Ship', queue].filter(Boolean).join(', ') : 'Truck')];

/** @param {Job[]} jobs @returns {Job | undefined} */
function current(jobs) {
  const held = jobs.find((job) => job.id === inHand);
  const isFirstOfItsKind = held && jobs.find((job) => job.purpose === held.purpose && job.call === held.call) === held;
  const job = held && (held.kind === 'receive' || isFirstOfItsKind) ? held : jobs[0];
  inHand = job?.id;
  return job;
}

/** @param {Ground} ground @param {Job} job @param {Identity} me @returns {Tag} */
function jobCard(ground, job, me) {
  const { kind, container, from, to, cargo, port, weight_kg, call, cell } = job;
  const [source, target] = ends(job);
  const bays = [...new Set([from, to].flatMap((slot) => slot?.bay ?? []))];
  const about = [cargo && cargoKind(cargo), weight_kg && tonnes(weight_kg), port, call, cell && `cell ${cell}`]
    .filter(Boolean).join(' · ');
  return h('div.crane',
    h('section.job', { 'aria-live': 'polite' },
      h('h2', VERBS[kind]),
      h('p.job-box', container),
      h('p.job-about', about),
      h('p.job-end', h('span', 'From'), h('strong', { class: !from && 'plain' }, source)),
      h('p.job-end', h('span', 'To'), h('strong', { class: !to && 'plain' }, target))),
    h('div.panel.job-bays', bays.map((bay) => jobBay(ground, job, bay))),
    may(me, 'crane') && h('div.job-actions',
      h('button.button.primary.done', { type: 'button', disabled: confirming.isBusy, onclick: () => markDone(job) }, 'Done'),
      to && button('It went elsewhere', () => wentElsewhere(ground.block, job, to)),
      may(me, 'planner') && button('Cancel job', () => cancelJob(job))));
}

/** @param {Job[]} later @returns {Tag} */
function laterJobs(later) {
  /** @param {Job} job @returns {void} */
  const take = (job) => {
    inHand = job.id;
    redraw();
    scrollTo(0, 0);
  };
  return table('Jobs after it', later.filter((job, place) => place < LATER_SHOWN || job.kind === 'receive'), [
    { head: 'Job', cell: (job) => VERBS[job.kind] },
    { head: 'Container', cell: (job) => h('strong', job.container) },
    { head: 'From', cell: (job) => ends(job)[0] },
    { head: 'To', cell: (job) => ends(job)[1] },
    { head: 'Out of turn', cell: (job) => job.kind === 'receive' && rowButton('Take now', job.container, () => take(job)) },
  ], (job) => job.id);
}

/** @type {View} */
export async function craneView({ parts: [, id] }, { me, blocks }) {
  const path = url`/blocks/${id}`;
  /** @type {[Block, JobList, State]} */
  const [block, { jobs, open, held }, state] = await Promise.all([
    blocks.find((other) => other.id === id) ?? get(path), get(`${path}/jobs`), get(`${path}/state`),
  ]);
  const ground = new Ground(block, state, null);
  const idle = block.confirm_jobs
    ? 'No job can be done now. The next one appears here.'
    : 'This block records each move as it is planned. To list jobs here, edit it and tick “The crane confirms each job”.';
  return {
    title: `Crane ${id}`,
    draw() {
      const job = current(jobs);
      const later = jobs.filter((other) => other !== job);
      return [
        heading(`Crane ${id}`, count(open, 'open job'), h('a.button', { href: links.block(id) }, 'Show the block')),
        warnings(held),
        job ? jobCard(ground, job, me) : h('div.panel.idle', nothing(idle)),
        later.length > 0 && h('div.later-jobs', panel('After it', null, laterJobs(later))),
      ];
    },
  };
}
