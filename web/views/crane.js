// The crane driver's screen: the next job in large type, its bay, and the jobs after it.

import { Ground } from '../block/ground.js';
import { h } from '../core/dom.js';
import { cargoKind, count, sentence, tonnes } from '../core/format.js';
import { readings } from '../core/live.js';
import { may } from '../core/roles.js';
import { links } from '../core/route.js';
import { cancelJob, crane, markDone, putBack, start, wentElsewhere } from '../crane/actions.js';
import { jobBay } from '../crane/bay.js';
import { cranesPanel } from '../crane/fleet.js';
import { button, heading, nothing, panel, rowButton, table, warnings } from '../parts/layout.js';

/** @import {Child, Tag} from '../core/dom.js' */
/** @import {Page, Terminal, View} from '../core/live.js' */
/** @import {Block, Identity, Job, JobList, State} from '../core/types.js' */

const VERBS = { receive: 'Receive', relocate: 'Move aside', load: 'Load', deliver: 'Deliver', gantry: 'Make way' };
/** Of those that cannot be done next. Every truck is listed, since they reach the crane in any order. */
const LATER_SHOWN = 6;

/** @param {Job} job @returns {[from: string, to: string]} */
const ends = ({ kind, purpose, from_label, to_label, queue, truck }) => [
  from_label ?? (purpose === 'discharge' ? 'Tractor' : 'Truck'),
  to_label ?? (kind === 'load' ? ['Ship', queue].filter(Boolean).join(', ') : ['Truck', truck].filter(Boolean).join(' ')),
];

/**
 * Start and Done keep places of their own, so that no tap too many can confirm a lift.
 * @param {Job} job @param {Terminal} terminal @returns {Tag}
 */
function jobActions(job, { me, blocks }) {
  const { to } = job;
  const isLift = job.kind !== 'gantry';
  const isInHand = Boolean(job.started_at);
  /** @param {string} label @param {boolean} isOn @param {(job: Job) => unknown} action @returns {Tag} */
  const large = (label, isOn, action) =>
    h('button.button.primary.large', { type: 'button', disabled: crane.isBusy || !isOn, onclick: () => action(job) }, label);
  return h('div.job-actions',
    large('Start', !isInHand, start),
    large('Done', isInHand, markDone),
    h('div.job-others',
      isInHand && to && isLift && button('It went elsewhere', () => wentElsewhere(blocks, job, to)),
      isInHand && button('Put it back', () => putBack(job)),
      !isInHand && isLift && may(me, 'planner') && button('Cancel job', () => cancelJob(job))));
}

/** @param {Ground} ground @param {Job} job @param {Terminal} terminal @returns {Tag} */
function jobCard(ground, job, terminal) {
  const { kind, container, from, to, cargo, port, weight_kg, call, cell, bill, started_at, no_longer_wanted } = job;
  const [source, target] = ends(job);
  const here = { ...job, to: to?.block ? null : to };
  const bays = [...new Set([from, here.to].flatMap((slot) => slot?.bay ?? []))];
  const about = [cargo && cargoKind(cargo), weight_kg && tonnes(weight_kg), port, call, cell && `cell ${cell}`, bill && `bill ${bill}`]
    .filter(Boolean).join(' · ');
  return h('div.crane',
    no_longer_wanted && h('p.job-alert', { role: 'alert' },
      sentence(no_longer_wanted), ' Put the job back, or press Done if the box has moved.'),
    h('section.job', { 'aria-live': 'polite' },
      h('h2', VERBS[kind], to?.block && ` to block ${to.block}`, started_at && ' · in hand'),
      h('p.job-box', container),
      h('p.job-about', about),
      h('p.job-end', h('span', 'From'), h('strong', { class: !from && 'plain' }, source)),
      h('p.job-end', h('span', 'To'), h('strong', { class: !to && 'plain' }, target))),
    h('div.panel.job-bays', bays.map((bay) => jobBay(ground, here, bay))),
    may(terminal.me, 'crane') && jobActions(job, terminal));
}

/** @param {Job} job @param {Terminal} terminal @returns {Tag} */
function gantryCard(job, terminal) {
  return h('div.crane',
    h('section.job', { 'aria-live': 'polite' },
      h('h2', VERBS.gantry, job.started_at && ' · in hand'),
      h('p.job-about', `Lift nothing. Another crane needs these bays for ${job.container}.`),
      h('p.job-end', h('span', 'To'), h('strong', job.to_label))),
    may(terminal.me, 'crane') && jobActions(job, terminal));
}

/** @param {Job[]} later @param {boolean} mayTake @returns {Tag} */
function laterJobs(later, mayTake) {
  /** @param {Job} job @returns {Child} */
  const take = (job) => mayTake && job.kind === 'receive' && rowButton('Start now', job.container, async () => {
    await start(job);
    scrollTo(0, 0);
  });
  return table('Jobs after it', later.filter((job, place) => place < LATER_SHOWN || job.kind === 'receive'), [
    { head: 'Job', cell: (job) => VERBS[job.kind] },
    { head: 'Container', cell: (job) => h('strong', job.container) },
    { head: 'From', cell: (job) => ends(job)[0] },
    { head: 'To', cell: (job) => ends(job)[1] },
    { head: 'Out of turn', cell: take },
  ], (job) => job.id);
}

/** @param {Job[]} jobs @param {Identity} me @returns {Tag} */
function heldJobs(jobs, me) {
  return table('Held jobs', jobs, [
    { head: 'Job', cell: (job) => VERBS[job.kind] },
    { head: 'Container', cell: (job) => h('strong', job.container) },
    { head: 'Remedy', cell: (job) => (may(me, 'planner') ? rowButton('Cancel job', job.container, () => cancelJob(job)) : 'Ask a planner') },
  ], (job) => job.id);
}

/** @param {string} title @param {Block} block @param {State} state @param {JobList} list @param {Terminal} terminal @returns {Page} */
function screen(title, block, state, { jobs, open, held, waiting }, terminal) {
  const { me } = terminal;
  const ground = new Ground(block, state, null);
  const [job, ...later] = jobs;
  const idle = block.confirm_jobs || open > 0
    ? 'No job can be done now. The next one appears here.'
    : 'This block records each move as it is planned. To list jobs here, edit it and tick “The crane confirms each job”.';
  const card = () => (job.kind === 'gantry' ? gantryCard(job, terminal) : jobCard(ground, job, terminal));
  return {
    title,
    draw: () => [
      heading(title, `${count(open, 'open job')} in block ${block.id}`, h('a.button', { href: links.block(block.id) }, 'Show the block')),
      job ? card() : h('div.panel.idle', nothing(idle)),
      held.length + waiting.length > 0 && panel('Held', null, warnings(held), waiting.length > 0 && heldJobs(waiting, me)),
      later.length > 0 && h('div.later-jobs', panel('After it', null, laterJobs(later, may(me, 'crane') && !job.started_at))),
    ],
  };
}

/** @param {string} id @param {Terminal} terminal @returns {Promise<[Block, State]>} */
const blockAndState = (id, { blocks }) => Promise.all([
  blocks.find((other) => other.id === id) ?? readings.read('GET /blocks/{block}', { block: id }),
  readings.read('GET /blocks/{block}/state', { block: id }),
]);

/** That of a block's own crane. If it has none, the driver chooses one of the others. @type {View} */
export async function craneView({ parts: [, id] }, terminal) {
  const [[block, state], list] = await Promise.all([blockAndState(id, terminal), readings.read('GET /blocks/{block}/jobs', { block: id })]);
  if (block.own_crane !== false) return screen(`Crane ${id}`, block, state, list, terminal);
  const { cranes } = await readings.read('GET /blocks/{block}', { block: id });
  const title = `Cranes in block ${id}`;
  return { title, draw: () => [heading(title, count(list.open, 'open job')), warnings(list.held), cranesPanel(cranes, terminal, id)] };
}

/** It follows its crane from block to block. @type {View} */
export async function namedCraneView({ parts: [, name] }, terminal) {
  const title = `Crane ${name}`;
  const { block: seen_in } = await readings.read('GET /cranes/{crane}', { crane: name });
  const list = await readings.read('GET /cranes/{crane}/jobs', { crane: name, seen_in: seen_in ?? undefined });
  if (!list.block) return { title, draw: () => [heading(title, ''), h('div.panel.idle', nothing('It is out of the yard. Its jobs appear here once it has a block.'))] };
  return screen(title, ...await blockAndState(list.block, terminal), list, terminal);
}
