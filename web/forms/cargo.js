// The fields for a box's length and special cargo, which several forms share.

import { plainOptions } from './values.js';

/** @import {Field} from './form.js' */

export const LENGTHS = plainOptions(['20', '40', '45']);

/** @param {{imo_class?: string | null, reefer?: boolean, out_of_gauge?: boolean, empty?: boolean}} cargo @returns {Field[]} */
export const specialFields = ({ imo_class, reefer, out_of_gauge, empty }) => [
  { name: 'imo_class', label: 'IMO class', value: imo_class },
  { name: 'reefer', label: 'Reefer', type: 'checkbox', checked: reefer },
  { name: 'out_of_gauge', label: 'Out of gauge', type: 'checkbox', checked: out_of_gauge },
  { name: 'empty', label: 'Empty', type: 'checkbox', checked: empty },
];
