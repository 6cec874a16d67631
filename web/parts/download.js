// A button that saves a list as a spreadsheet.

import { downloadCsv } from '../core/api.js';
import { button } from './layout.js';
import { attempt } from './notice.js';

/** @param {string} label @param {string} path @param {string} name @returns {import('../core/dom.js').Tag} */
export function csvButton(label, path, name) {
  return button(label, () => attempt('The file was not saved', () => downloadCsv(path, name)));
}
