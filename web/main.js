// Starts the dashboard, and follows the address.

import { refresh, startPolling } from './core/live.js';
import { currentRoute } from './core/route.js';
import { redraw, show } from './core/screen.js';
import { guardDoubleTaps } from './core/taps.js';
import { closeDialog } from './forms/dialog.js';
import { focusMain, shell } from './shell.js';
import { anyView } from './views/index.js';

/** A held arrow key changes the address many times a second, and only the last needs its data. */
const SETTLE_MS = 60;

let { path } = currentRoute();
let settling = 0;

addEventListener('hashchange', ({ isTrusted }) => {
  // The user has gone elsewhere, as by Back. A view that only changes its own settings makes the event itself.
  if (isTrusted) closeDialog();
  const isNewView = currentRoute().path !== path;
  ({ path } = currentRoute());
  redraw();
  if (isNewView) {
    scrollTo(0, 0);
    focusMain();
  }
  clearTimeout(settling);
  settling = setTimeout(refresh, isNewView ? 0 : SETTLE_MS);
});

addEventListener('keydown', (event) => {
  if (event.key !== '/' || /** @type {Element} */ (event.target).matches('input, textarea, select')) return;
  event.preventDefault();
  const search = /** @type {HTMLInputElement | null} */ (document.getElementById('search'));
  search?.focus();
  search?.select();
});

guardDoubleTaps();
show(shell);
startPolling(anyView);
