// What surrounds every view: navigation, search, the key, and whether the picture is live.

import { h } from './core/dom.js';
import { clock, sentence } from './core/format.js';
import { live } from './core/live.js';
import { may } from './core/roles.js';
import { currentRoute, links } from './core/route.js';
import { playButton } from './demo/player.js';
import { dialogArea } from './forms/dialog.js';
import { button, nothing } from './parts/layout.js';
import { noticeArea } from './parts/notice.js';
import { keyPrompt, signOut } from './views/key.js';

/** @import {Child, Children, Tag} from './core/dom.js' */
/** @import {Terminal} from './core/live.js' */

/** More blocks or calls than this would crowd the bar. The overview has them all. */
const MOST_SHORTCUTS = 4;

/** @param {Terminal} terminal @param {string} path @returns {Tag} */
function navigation({ me, blocks, calls }, path) {
  /** @param {string} href @param {string} label @returns {Tag} */
  const item = (href, label) =>
    h('a', { key: href, href, 'aria-current': `#/${path}/`.startsWith(`${href}/`) && 'page' }, label);
  /** @param {Tag[]} items @returns {Child} */
  const shortcuts = (items) => items.length > 0 && items.length <= MOST_SHORTCUTS && h('span.shortcuts', items);
  return h('nav', { 'aria-label': 'Views' },
    item(links.overview, 'Overview'),
    item(links.gate(), 'Gate'),
    may(me, 'gate') && item(links.files(), 'Import'),
    item(links.outlook(), 'Outlook'),
    item(links.report(), 'Report'),
    shortcuts(blocks.map(({ id }) => item(links.block(id), id))),
    shortcuts(calls.filter((call) => call.status === 'open').map(({ id }) => item(links.call(id), id))));
}

/** @returns {Tag} */
function searchBox() {
  /** @param {SubmitEvent} event @returns {void} */
  const onsubmit = (event) => {
    event.preventDefault();
    const text = String(new FormData(/** @type {HTMLFormElement} */ (event.target)).get('q')).trim();
    if (text) location.hash = links.search(text);
  };
  return h('form', { role: 'search', onsubmit }, h('input', {
    id: 'search', name: 'q', type: 'search', autocomplete: 'off', 'aria-keyshortcuts': '/',
    placeholder: 'Box, booking, slot…',
    'aria-label': 'Search by container, booking, bill, truck, customer, port or slot',
  }));
}

/** @param {Terminal} terminal @returns {Child} */
function tools({ me }) {
  return h('div.tools',
    searchBox(),
    me.demo && may(me, 'planner') && playButton(),
    h('span.pulse', { class: live.stale && 'stale' }, live.stale ? 'Not live' : 'Live'),
    me.has_key && [h('span', `${me.name} (${me.role})`), button('Sign out', signOut)]);
}

/** @param {string} cause @returns {Tag} */
function staleBanner(cause) {
  const age = live.confirmedAt && live.page ? `This is the yard as it was at ${clock(live.confirmedAt)}. ` : '';
  return h('p.stale-banner', h('strong', age), sentence(cause), ' Trying again.');
}

/** @returns {Tag} */
function openBanner() {
  return h('p.open-banner', 'This service has no keys, so anyone on its machine may change the yard. ',
    h('code', 'stackplan keys create'), ' makes the first.');
}

/** @returns {void} */
export const focusMain = () => document.querySelector('main')?.focus({ preventScroll: true });

/** @returns {Children} */
export function shell() {
  const { terminal, locked, stale } = live;
  const { path, query } = currentRoute();
  const page = live.page?.path === path ? live.page : null;
  document.title = page ? `${page.title} · stackplan` : 'stackplan';
  let content = page ? page.draw(query) : !stale && nothing('Loading…');
  if (locked) content = keyPrompt();
  return [
    h('header',
      h('div.bar',
        button('Skip to content', focusMain, 'skip'),
        h('span.brand', h('img', { src: '/web/icon.svg', alt: '' }), 'stackplan'),
        terminal && [navigation(terminal, path), tools(terminal)]),
      terminal && !terminal.me.has_key && openBanner(),
      h('div', { role: 'alert' }, stale && staleBanner(stale))),
    // The key keeps one view's typed text and scroll from passing to the next.
    h('main', { tabindex: -1 }, h('div.view', { key: locked ? 'key' : `/${path}` }, content)),
    noticeArea(),
    !locked && dialogArea(),
  ];
}
