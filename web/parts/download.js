// A button that saves a list as a spreadsheet.

import { downloadCsv } from '../core/api.js';
import { button } from './layout.js';
import { attempt } from './notice.js';

/** @import {Params} from '../core/api.js' */
/** @import {Tag} from '../core/dom.js' */
/** @import {Answers} from '../core/types.js' */

/** @param {string} label @param {keyof Answers} operation @param {Params} params @param {string} name @returns {Tag} */
export function csvButton(label, operation, params, name) {
  return button(label, () => attempt('The file was not saved', () => downloadCsv(operation, params, name)));
}
