// How long the dashboard takes to draw a block of 50 × 6 × 5 with 1,200 boxes, to show a change, and to draw 30 such blocks.
// Run `npm ci`, then `node benches/dashboard.mjs`. It finds the binary and Chromium as the browser tests do.

import { launch } from '../tests/browser/browser.js';
import { Server } from '../tests/browser/server.js';
import { arrive, blockWithCall, BOOKINGS, stand } from '../tests/browser/yard.js';

const RUNS = 15;
const [BAYS, ROWS, TIERS, BOXES] = [50, 6, 5, 1200];
const BLOCKS = 30;

async function fillBlock(server, id) {
  const bookings = [{ ...BOOKINGS[0], count: 200 }];
  await blockWithCall(server, id, { layout: { bays: BAYS, rows: ROWS, tiers: TIERS }, call: { bookings } });
  await stand(server, id, Array.from({ length: BOXES }, (_, index) => ({
    bay: (index % BAYS) + 1,
    row: (Math.floor(index / BAYS) % ROWS) + 1,
    tier: Math.floor(index / (BAYS * ROWS)) + 1,
    port: index % 7 < 3 ? 'SGSIN' : 'NLRTM',
  })));
}

/** Runs in the page. `painted(selector)` gives the time of the first frame's end after such an element exists. */
function installProbe() {
  window.painted = (selector) => new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (!document.querySelector(selector)) return;
      observer.disconnect();
      // A task queued from an animation frame runs once that frame has been laid out and painted.
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
    });
    observer.observe(document, { childList: true, subtree: true, attributes: true });
  });
  window.firstDraw = window.painted('.above').then((end) => {
    const answers = performance.getEntriesByType('resource').filter(({ name }) => /\/blocks\/|\/arrivals/.test(name));
    return { draw: end - Math.max(...answers.map((answer) => answer.responseEnd)), load: end };
  });
}

/** Runs in the page. */
async function recolour() {
  const [start, end] = [performance.now(), window.painted('.above .shade-0')];
  [...document.querySelectorAll('button')].find((button) => button.textContent === 'Weight class').click();
  return (await end) - start;
}

/** Runs in the page. */
async function openMap() {
  const [start, end] = [performance.now(), window.painted('.tile path')];
  location.hash = '#/';
  return (await end) - start;
}

/** Counts the main thread's processor time, which other work on the machine inflates far less than the clock. */
async function processorMsToOpen(page, address) {
  await page.goto(new URL('#/files', address).href);
  await page.waitForFunction(() => document.querySelector('.files'));
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Performance.enable', { timeDomain: 'threadTicks' });
  await page.evaluate((href) => {
    location.href = href;
    return window.painted('.above');
  }, address);
  const { metrics } = await devtools.send('Performance.getMetrics');
  return 1000 * metrics.find(({ name }) => name === 'TaskDuration').value;
}

async function measure(server, browser) {
  const address = `${server.url}/#/blocks/A1`;
  const page = await browser.newPage({ viewport: { width: 1920, height: 1080 } });
  await page.addInitScript(installProbe);
  const processor = await processorMsToOpen(page, address);
  await page.reload();
  const { draw, load } = await page.evaluate(() => window.firstDraw);
  const redraw = await page.evaluate(recolour);
  // A real truck comes at any point of the polling cycle.
  await page.waitForTimeout(Math.random() * 1000);
  const { container } = await arrive(server, 'A1', 'NEAR');
  const answered = performance.now();
  await page.waitForFunction((number) => document.querySelector(`[title*="${number}"]`), container);
  const lag = performance.now() - answered;
  const map = await page.evaluate(openMap);
  await page.close();
  return {
    'First draw, from the last answer': draw,
    'Opening the block, in processor time': processor,
    'Redraw in other colours': redraw,
    'Reloading the whole page': load,
    'From an arrival to the screen': lag,
    'The map of 30 blocks, from the click': map,
  };
}

const server = await Server.start();
let browser;
try {
  browser = await launch();
  for (let block = 1; block <= BLOCKS; block++) await fillBlock(server, `A${block}`);
  const runs = [];
  while (runs.length < RUNS) runs.push(await measure(server, browser));
  console.table(Object.fromEntries(Object.keys(runs[0]).map((name) => {
    const times = runs.map((run) => Math.round(run[name])).sort((a, b) => a - b);
    return [name, { 'median ms': times[RUNS >> 1], 'worst ms': times.at(-1) }];
  })));
} finally {
  await browser?.close();
  await server.remove();
}
