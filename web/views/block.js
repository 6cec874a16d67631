// A block: from above, one bay in cross-section, and the chosen box.

import { craneWords, fromAbove } from '../block/above.js';
import { colour, SCHEMES } from '../block/colours.js';
import { Ground, zonesOf } from '../block/ground.js';
import { groupLegend, markLegend, pictureControls } from '../block/legend.js';
import { Mover } from '../block/mover.js';
import { isFollowing, select, selectionIn } from '../block/scene.js';
import { crossSection } from '../block/section.js';
import { h } from '../core/dom.js';
import { boxes, duration, number, percent } from '../core/format.js';
import { bayName } from '../core/labels.js';
import { readings } from '../core/live.js';
import { may } from '../core/roles.js';
import { amendQuery, links } from '../core/route.js';
import { cranesPanel } from '../crane/fleet.js';
import { deleteBlock, editBlock, setBayClosed } from '../forms/block.js';
import { boxActions } from '../forms/box.js';
import { nextToLeave, withDepartures } from '../imports/departures.js';
import { blockRestackPanel, restackMoves } from '../loading/restack.js';
import { arrivalsTable } from '../parts/arrivals.js';
import { awaitedJobs, boxFacts, whyHere } from '../parts/box.js';
import { csvButton } from '../parts/download.js';
import { badge, button, commas, figures, heading, link, nothing, panel, warnings } from '../parts/layout.js';

/** @import {Scene} from '../block/scene.js' */
/** @import {Tag} from '../core/dom.js' */
/** @import {Terminal, View} from '../core/live.js' */
/** @import {Block, Container, Plan, Standing} from '../core/types.js' */

const ARRIVALS_SHOWN = 5;
/** A block with more bays takes the whole width, so that 50 of them still fit a wall screen. */
const LONG_BAYS = 30;

/** @param {Block} block @param {Plan} plan @returns {Tag} */
function blockFigures({ summary }, plan) {
  const { used_teu, capacity_teu, containers, planned, unplaced, blocking } = summary;
  return figures([
    { label: 'Fill', value: percent(used_teu, capacity_teu),
      note: `${number(used_teu)} of ${number(capacity_teu)} TEU` },
    { label: 'Standing', value: number(containers), note: containers === 1 ? 'box' : 'boxes' },
    { label: 'Planned', value: number(planned),
      note: unplaced ? `${number(unplaced)} more do not fit` : 'still to come' },
    { label: 'Out of order', value: number(blocking), note: 'by port and weight',
      tone: blocking > 0 && plan.binding && 'warn' },
    { label: 'Crane time ahead', value: duration(plan.cost.total_s), note: 'travel and rehandles' },
  ]);
}

/** @param {Scene} scene @param {Terminal} terminal @returns {Tag} */
function bayPanel(scene, { me }) {
  const { ground, selection: { bay, row } } = scene;
  const { block } = ground;
  const isClosed = block.closed_bays?.includes(bay);
  const zones = zonesOf(block, bay);
  /** @param {number} to @param {string} label @param {string} sign @returns {Tag} */
  const turn = (to, label, sign) =>
    h('button.button', { type: 'button', 'aria-label': label, onclick: () => select(ground, to, row) }, sign);
  return panel(`Bay ${bayName(block, bay)}`,
    h('div.actions',
      may(me, 'planner') && button(isClosed ? 'Open bay' : 'Close bay', () => setBayClosed(block, bay, !isClosed)),
      turn(bay - 1, 'Previous bay', '←'),
      turn(bay + 1, 'Next bay', '→')),
    crossSection(scene),
    zones.length > 0 && h('p.actions', zones.map((zone) => badge(zone.name))));
}

/**
 * @param {Scene} scene @param {URLSearchParams} query @param {Container | null} record @param {Terminal} terminal
 * @returns {Tag}
 */
function boxPanel({ selection: { box }, mover }, query, record, terminal) {
  if (mover?.held) {
    return panel(`Moving ${mover.held.container}`, button('Put it back', () => amendQuery({ held: null })),
      h('p', { role: 'status' }, 'Choose where it really stands: click the stack, or use the arrow keys and Enter.'));
  }
  const sought = query.get('box');
  const follow = isFollowing(query)
    ? badge('Following the latest box')
    : button('Follow the latest box', () => amendQuery({ bay: null, row: null, tier: null, box: null }));
  if (!box) {
    return panel('No box selected', follow, nothing(sought
      ? [link(links.container(sought), sought), ' does not stand in this block.']
      : 'Choose a box to see its facts, and why it is there.'));
  }
  const { history = [], jobs = [] } = record && record.container === box.container ? record : {};
  return panel(box.container ?? 'Planned slot', follow,
    h('p.address', box.label),
    boxFacts(box),
    awaitedJobs(jobs),
    whyHere(box, history),
    box.container && h('div.actions',
      mover && h('button.button', { type: 'button', 'aria-keyshortcuts': 'M', onclick: () => mover.pickUp(box) }, 'Move'),
      boxActions(/** @type {Standing} */ (box), jobs, terminal),
      h('a.button', { href: links.container(box.container) }, 'History')));
}

/** @type {View} */
export async function blockView({ parts: [, id], query: firstQuery }, terminal) {
  const { me, blocks, calls } = terminal;
  const params = { block: id };
  const [block, undated, plan, { arrivals }] = await Promise.all([
    readings.read('GET /blocks/{block}', params),
    readings.read('GET /blocks/{block}/state', params),
    readings.read('GET /blocks/{block}/plan', params),
    readings.read('GET /arrivals', { block: id, limit: ARRIVALS_SHOWN }),
  ]);
  const hasImports = undated.containers.some((box) => !box.call && box.category);
  const state = hasImports ? withDepartures(undated, await readings.read('GET /blocks/{block}/imports', params)) : undated;
  const isForImports = 2 * state.containers.filter((box) => 'departure' in box).length > state.containers.length;
  const [withPlan, withoutPlan] = [new Ground(block, state, plan), new Ground(block, state, null)];
  const latest = arrivals.find((arrival) => !arrival.voided)?.placements.at(-1)?.container;
  const chosen = selectionIn(withoutPlan, firstQuery, latest).box?.container;
  const record = chosen ? await readings.read('GET /containers/{number}', { number: chosen }) : null;
  const callsHere = calls.filter((call) => call.status === 'open' && [...call.blocks, ...call.discharge_blocks].includes(id));

  return {
    title: `Block ${id}`,
    draw(query) {
      const ground = query.get('plan') === 'off' ? withoutPlan : withPlan;
      const scheme = new Map(Object.entries(SCHEMES)).get(query.get('colour') ?? '') ?? (isForImports ? SCHEMES.departure : SCHEMES.port);
      const colouring = colour(scheme, ground.boxes, callsHere);
      const only = colouring.groups.find((group) => group.id === query.get('only'))?.id ?? null;
      const mover = may(me, 'gate') ? new Mover(ground, blocks, query.get('held')) : null;
      const scene = { ground, state, colouring, only, mover, selection: selectionIn(ground, query, latest) };
      return [
        heading(`Block ${id}`,
          [`${block.bays} bays × ${block.rows} rows × ${block.tiers} tiers · ${block.strategy.replace('_', ' ')} strategy`,
            block.following && ' · another system is in charge',
            block.receiving === false && ' · takes no new boxes',
            callsHere.length > 0 && [' · ', commas(callsHere.map((call) => link(links.call(call.id), call.vessel)))]],
          (block.confirm_jobs || Boolean(block.summary.open_jobs)) && h('a.button', { href: links.crane(id) }, 'Crane screen'),
          csvButton('Stock CSV', 'GET /blocks/{block}/state', params, `${id}-state`),
          csvButton('Plan CSV', 'GET /blocks/{block}/plan', params, `${id}-plan`),
          may(me, 'planner') && button('Edit block', () => editBlock(block)),
          may(me, 'admin') && state.containers.length + callsHere.length === 0 &&
            button('Delete block', () => deleteBlock(block))),
        h('div.block-view', { class: block.bays > LONG_BAYS && 'long' },
          h('div.column',
            blockFigures(block, plan),
            panel('From above',
              [h('p.caption', 'Bays across, rows down, each stack from the ground up'),
                pictureControls(scheme, ground === withPlan, hasImports)],
              groupLegend(scene),
              fromAbove(scene),
              h('div.panel-foot', markLegend(scene), h('p.muted', craneWords(block, state))),
              warnings(plan.unplaced.map(({ count, length_ft, booking, call }) =>
                `No room for ${boxes(count)} of ${length_ft} ft from booking ${booking}, call ${call}`))),
            (block.cranes.length > 0 || block.own_crane === false) && cranesPanel(block.cranes, terminal, id),
            nextToLeave(state.containers),
            hasImports && may(me, 'planner') && [blockRestackPanel(id), restackMoves()]),
          h('div.inspector', bayPanel(scene, terminal), boxPanel(scene, query, record, terminal)),
          (!isForImports || arrivals.length > 0) && panel('Latest arrivals', null, arrivalsTable(arrivals))),
      ];
    },
  };
}
