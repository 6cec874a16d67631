// Importing a list or an EDIFACT file: always a dry run first, then the same bytes for real.

import { asRefusal } from '../core/api.js';
import { h } from '../core/dom.js';
import { count } from '../core/format.js';
import { refresh } from '../core/live.js';
import { may } from '../core/roles.js';
import { redraw } from '../core/screen.js';
import { sendFile } from '../core/writes.js';
import { columnChooser } from '../files/columns.js';
import { pathFor, targetsIn, wantedIn } from '../files/targets.js';
import { Form } from '../forms/form.js';
import { plainOptions } from '../forms/values.js';
import { faultsReport, importedBadge, importedReport } from '../parts/imported.js';
import { badge, button, heading, nothing, panel } from '../parts/layout.js';
import { notify, notifyFailure } from '../parts/notice.js';

/** @import {Child} from '../core/dom.js' */
/** @import {View} from '../core/live.js' */
/** @import {ColumnOffer, Imported} from '../core/types.js' */
/** @import {Target} from '../files/targets.js' */
/** @import {Field} from '../forms/form.js' */

/**
 * @typedef {{name: string, bytes: Blob, target: Target, hints: string[][], columns: Record<string, string>}} Upload
 *   `columns` are the fields that have been chosen, by the column's name.
 */

/** @type {[string, string][]} */
const ZONES = [['', 'The terminal’s setting'], ...plainOptions([...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])])];
/** @type {[string, string][]} */
const DATE_ORDERS = [['', 'As the file shows'], ['dmy', 'Day first'], ['mdy', 'Month first'], ['ymd', 'Year first']];
/** @type {[string, string][]} */
const INCLUDED = [
  ['', 'As the terminal’s setting says'], ['none', 'Nothing'], ['imports', 'Imports'], ['empties', 'Empties'],
  ['imports,empties', 'Imports and empties'],
];
/** @type {Field[]} */
const HINTS = [
  { name: 'time_zone', label: 'Time zone', options: ZONES, hint: 'For times that state none' },
  { name: 'date_order', label: 'Dates such as 03/04', options: DATE_ORDERS },
  { name: 'include', label: 'Besides full exports, take', options: INCLUDED },
  { name: 'sheet', label: 'Sheet', hint: 'Blank for every sheet that holds the list' },
  { name: 'step_s', label: 'Minutes for a step', type: 'number', hint: 'The quay waits for a block that needs longer' },
  { name: 'swap_like_boxes', label: 'Like boxes may swap cells', type: 'checkbox', hint: 'Where the plan names its boxes' },
  { name: 'replace', label: 'The list is the block’s whole stock', type: 'checkbox', hint: 'Boxes that it leaves out are taken out' },
];

const form = new Form('import', 'Import');
/** @type {{upload: Upload, isDryRun: boolean, answer?: Imported, offer?: ColumnOffer | null, isInDoubt?: boolean} | null} */
let job = null;

/** @template {HTMLElement} [Control=HTMLInputElement] @param {string} name @returns {Control} */
const control = (name) => /** @type {Control} */ (document.getElementById(`${form.id}-${name}`));

/** @param {Imported} answer @returns {string[]} */
function remarksOn({ warnings = [], messages = [] }) {
  return [...messages.filter(({ outcome }) => outcome === 'failed').map(({ detail }) => detail), ...warnings];
}

/** @param {Upload} upload @param {boolean} isDryRun @returns {Promise<void>} */
async function run(upload, isDryRun) {
  /** @type {NonNullable<typeof job>} */
  // The menus stay while their file is read again, so that the one in use keeps the focus.
  const mine = { upload, isDryRun, offer: job?.upload.bytes === upload.bytes ? job.offer : undefined };
  [job, form.problem] = [mine, null];
  redraw();
  const columns = Object.entries(upload.columns).map(([name, field]) => ['column', `${name}=${field}`]);
  const query = new URLSearchParams([['dry_run', String(isDryRun)], ...upload.hints, ...columns]);
  const isUnseen = () => !isDryRun && (job !== mine || !control('target'));
  try {
    mine.answer = await sendFile(upload.target.method ?? 'POST', `${upload.target.path}?${query}`, upload.bytes, isDryRun);
    mine.offer = mine.answer.reading?.choices;
    if (isUnseen()) notify(`${upload.name} is applied`, remarksOn(mine.answer));
  } catch (error) {
    const { problem, isInDoubt } = asRefusal(error);
    if (isUnseen()) notifyFailure(`${upload.name} was refused`, asRefusal(error));
    mine.isInDoubt = isInDoubt;
    mine.offer = problem.choices ?? mine.offer;
    // The detail of a refused list repeats its rows, which get a table of their own.
    const faults = problem.errors?.length;
    const detail = faults ? `${upload.name} has ${count(faults, 'fault')}` : problem.detail;
    if (job === mine) form.problem = { ...problem, detail, field: 'file' };
  }
  redraw();
  if (!isDryRun) await refresh();
}

/** @param {string} name @returns {string[]} The parameter as the service takes it. */
function hint(name) {
  const { type, value, checked } = control(name);
  if (type === 'checkbox') return [name, checked ? 'true' : ''];
  return [name, name === 'step_s' && value ? String(60 * Number(value)) : value.trim()];
}

/** @param {Target[]} targets @param {{name: string, bytes: Blob} | undefined} file @returns {void} */
function check(targets, file) {
  const target = targets.find(({ path }) => path === control('target').value);
  // The fields that this target has must be in the page before they are read.
  redraw();
  if (!file || !target) return;
  const isAsBefore = job?.upload.bytes === file.bytes && job.upload.target.path === target.path;
  const columns = isAsBefore && job ? job.upload.columns : {};
  if (!isAsBefore) job = null;
  run({ ...file, target, columns, hints: target.hints.map(hint).filter(([, value]) => value) }, true);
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
    form.problem = { field: 'file', detail: `${name} cannot be read; choose a file` };
    return redraw();
  }
  control('target').value = await pathFor(bytes, targets, control('target').value);
  check(targets, { name, bytes });
}

/** @param {Target[]} targets @param {string | null} wanted The path of the one to begin with. @returns {Child} */
function chooser(targets, wanted) {
  const chosen = targets.find(({ path }) => path === (control('target')?.value ?? wanted)) ?? targets[0];
  const again = { onchange: () => check(targets, job?.upload) };
  /** @param {DragEvent} event @returns {void} */
  const ondrop = (event) => {
    event.preventDefault();
    take(targets, event.dataTransfer?.files[0]);
  };
  return panel('File', null,
    form.field({ name: 'target', label: 'It holds', value: wanted, props: again,
      options: targets.map(({ path, label }) => [path, label]) }),
    HINTS.filter(({ name }) => chosen.hints.includes(name)).map((field) => form.field({ ...field, props: again })),
    h('div.drop', { ondrop, ondragover: (/** @type {DragEvent} */ event) => event.preventDefault() },
      form.field({ name: 'file', label: 'Drop a file here, or choose one', type: 'file',
        hint: 'CSV, Excel, OpenDocument or EDIFACT',
        props: { onchange: () => take(targets, control('file').files?.[0]) } })));
}

/** @returns {Child} */
function outcome() {
  if (!job) return panel('Dry run', null, nothing('What the file would change appears here.'));
  const { upload, isDryRun, answer, offer, isInDoubt } = job;
  /** @param {string} name @param {string} field @returns {Promise<void>} */
  const choose = (name, field) => run({ ...upload, columns: { ...upload.columns, [name]: field } }, true);
  const isApplied = !isDryRun && !form.problem;
  const actions = isDryRun
    ? [badge('Dry run: nothing has changed', 'warn'), button('Apply', () => run(upload, false), 'primary')]
    : [answer && importedBadge(answer), h('a.button', { href: upload.target.result }, 'See the result')];
  const failure = isInDoubt
    ? [badge('No answer', 'warn'), button('Send it again', () => run(upload, false), 'primary')]
    : badge('Refused', 'bad');
  return panel(upload.name,
    h('div.actions', form.problem ? failure : answer && actions),
    h('p.muted', upload.target.label),
    offer && !isApplied && columnChooser(offer, upload.columns, choose, Boolean(form.problem)),
    form.problem && faultsReport(form.problem),
    answer && importedReport(answer, isDryRun),
    !form.problem && !answer && nothing(isDryRun ? 'Reading…' : 'Applying…'));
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
          chooser(targets, wantedIn(query)), h('div', { 'aria-live': 'polite' }, outcome()))
        : h('div.panel', nothing('Importing needs a gate or planner key.')),
    ],
  };
}
