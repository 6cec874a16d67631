// Importing a list or an EDIFACT file: always a dry run first, then the same bytes for real.

import { asRefusal, send, url } from '../core/api.js';
import { h } from '../core/dom.js';
import { count } from '../core/format.js';
import { refresh } from '../core/live.js';
import { may } from '../core/roles.js';
import { links } from '../core/route.js';
import { redraw } from '../core/screen.js';
import { Form } from '../forms/form.js';
import { faultsReport, importedReport } from '../parts/imported.js';
import { badge, button, heading, nothing, panel } from '../parts/layout.js';

/** @import {Child} from '../core/dom.js' */
/** @import {Terminal, View} from '../core/live.js' */
/** @import {Imported} from '../core/types.js' */

/** @typedef {{path: string, label: string, result: string}} Target `result` is the view that shows its effect. */
/** @typedef {{name: string, bytes: Blob, target: Target, hints: string[][]}} Upload */

/** @type {Target} */
const EDI = { path: '/edi', label: 'EDIFACT messages, for any call', result: links.overview };
/** @type {[string, string][]} */
const DATE_ORDERS = [['', 'As the file shows'], ['dmy', 'Day first'], ['mdy', 'Month first'], ['ymd', 'Year first']];

const form = new Form('import');
/** @type {{upload: Upload, isDryRun: boolean, answer?: Imported} | null} */
let job = null;

/** @param {Terminal} terminal @returns {Target[]} */
function targetsIn({ me, blocks, calls }) {
  if (!may(me, 'planner')) return [EDI];
  const open = calls.filter((call) => call.status === 'open');
  const services = new Set(calls.flatMap((call) => call.service ?? []));
  return [
    ...open.map(({ id, vessel }) =>
      ({ path: url`/calls/${id}/bookings`, label: `Bookings of ${id} ${vessel}`, result: links.call(id) })),
    EDI,
    ...blocks.map(({ id }) =>
      ({ path: url`/blocks/${id}/stock`, label: `Stock in block ${id}`, result: links.block(id) })),
    ...[...services].map((id) =>
      ({ path: url`/services/${id}/history`, label: `Past arrivals of service ${id}`, result: links.overview })),
  ];
}

/** @template {HTMLElement} [Control=HTMLInputElement] @param {string} name @returns {Control} */
const control = (name) => /** @type {Control} */ (document.getElementById(`${form.id}-${name}`));

/** @param {Upload} upload @param {boolean} isDryRun @returns {Promise<void>} */
async function run(upload, isDryRun) {
  /** @type {NonNullable<typeof job>} */
  const mine = { upload, isDryRun };
  [job, form.problem] = [mine, null];
  redraw();
  const query = new URLSearchParams([['dry_run', String(isDryRun)], ...upload.hints]);
  try {
    mine.answer = await send('POST', `${upload.target.path}?${query}`, upload.bytes);
  } catch (error) {
    const { problem } = asRefusal(error);
    // The detail of a refused list repeats its rows, which get a table of their own.
    const faults = problem.errors?.length;
    const detail = faults ? `${upload.name} has ${count(faults, 'fault')}` : problem.detail;
    if (job === mine) form.problem = { ...problem, detail, field: 'file' };
  }
  redraw();
  if (!isDryRun) await refresh();
}

/** @param {Target[]} targets @param {{name: string, bytes: Blob} | undefined} file @returns {void} */
function check(targets, file) {
  const target = targets.find(({ path }) => path === control('target').value);
  const hints = (target === EDI ? [] : ['date_order', 'sheet']).map((name) => [name, control(name).value.trim()]);
  if (file && target) run({ ...file, target, hints: hints.filter(([, value]) => value) }, true);
}

/** @param {Target[]} targets @param {File | undefined} file @returns {Promise<void>} */
async function take(targets, file) {
  if (!file) return;
  const { name } = file;
  // A copy, so that what is applied is what was checked, even if the file is saved again in between.
  const bytes = await file.arrayBuffer().then((buffer) => new Blob([buffer]), () => null);
  // Choosing the same file again, once it is mended, must count as a change.
  control('file').value = '';
  if (!bytes) {
    job = null;
    form.problem = { code: 'unreadable', field: 'file', detail: `${name} cannot be read; choose a file` };
    return redraw();
  }
  if (/^\s*(UNA\W|UN[BH]\+)/.test(await bytes.slice(0, 64).text())) control('target').value = EDI.path;
  check(targets, { name, bytes });
}

/** @param {Target[]} targets @param {string | null} call @returns {Child} */
function chooser(targets, call) {
  const again = { onchange: () => check(targets, job?.upload) };
  /** @param {DragEvent} event @returns {void} */
  const ondrop = (event) => {
    event.preventDefault();
    take(targets, event.dataTransfer?.files[0]);
  };
  return panel('File', null,
    form.field({ name: 'target', label: 'It holds', value: call && url`/calls/${call}/bookings`, props: again,
      options: targets.map(({ path, label }) => [path, label]) }),
    targets.length > 1 && [
      form.field({ name: 'date_order', label: 'Dates such as 03/04', options: DATE_ORDERS, props: again }),
      form.field({ name: 'sheet', label: 'Sheet', hint: 'Blank for every sheet that holds the list', props: again }),
    ],
    h('div.drop', { ondrop, ondragover: (/** @type {DragEvent} */ event) => event.preventDefault() },
      form.field({ name: 'file', label: 'Drop a file here, or choose one', type: 'file',
        hint: 'CSV, Excel, OpenDocument or EDIFACT',
        props: { onchange: () => take(targets, control('file').files?.[0]) } })));
}

/** @returns {Child} */
function outcome() {
  if (!job) return panel('Dry run', null, nothing('What the file would change appears here.'));
  const { upload, isDryRun, answer } = job;
  if (form.problem) return panel(upload.name, badge('Refused', 'bad'), faultsReport(form.problem));
  if (!answer) return panel(upload.name, null, nothing(isDryRun ? 'Reading…' : 'Applying…'));
  return panel(upload.name,
    h('div.actions', isDryRun
      ? [badge('Dry run: nothing has changed', 'warn'), button('Apply', () => run(upload, false), 'primary')]
      : [badge('Imported', 'good'), h('a.button', { href: upload.target.result }, 'See the result')]),
    h('p.muted', upload.target.label),
    importedReport(answer, isDryRun));
}

/** A dry run from an earlier visit says nothing of the yard as it is now. @returns {void} */
function forget() {
  [job, form.problem] = [null, null];
  redraw();
}

/** @type {View} */
export async function filesView(_route, terminal) {
  const targets = targetsIn(terminal);
  return {
    title: 'Import',
    draw: (query) => [
      heading('Import', 'Each file gets a dry run first. Nothing changes until you apply it.'),
      may(terminal.me, 'gate')
        ? h('div.files', { mounted: forget },
          chooser(targets, query.get('call')), h('div', { 'aria-live': 'polite' }, outcome()))
        : h('div.panel', nothing('Importing needs a gate or planner key.')),
    ],
  };
}
