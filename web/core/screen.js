// Lets any module ask for a redraw without knowing what is on the screen.

import { patch } from './dom.js';

/** @import {Children, Mounts} from './dom.js' */

/** @type {() => Children} */
let describe = () => [];
/** @type {Mounts} */
let mounts = new Map();

/** @param {() => Children} description @returns {void} */
export function show(description) {
  describe = description;
  redraw();
}

/** @returns {void} */
export function redraw() {
  const focused = document.activeElement;
  const group = focused?.closest('[data-roving]');
  mounts = patch(/** @type {Element} */ (document.getElementById('app')), describe(), mounts);
  // A new plan can replace the very cell that has the focus, as when two short stacks become one long one.
  if (group && !focused?.isConnected) {
    /** @type {HTMLElement | null} */ (group.querySelector('[tabindex="0"]'))?.focus({ preventScroll: true });
  }
}
