// What a key may do. The service enforces it, and the dashboard only avoids offering more.

/** @import {Identity, Role} from './types.js' */

/** @type {Role[]} */
const ROLES = ['viewer', 'crane', 'gate', 'planner', 'admin'];

/** @param {Identity} me @param {Role} role @returns {boolean} Whether the key has this role or a higher one. */
export const may = (me, role) => ROLES.indexOf(me.role) >= ROLES.indexOf(role);
