import assert from 'node:assert/strict';

import { assertAccessible, press, sees } from './browser.js';
import { suite } from './suite.js';

let box;

const test = suite({
  flags: ['--demo'],
  async setUp(server) {
    [box] = (await server.api('GET', '/containers?limit=1')).containers;
  },
});

/** Each view's address, and words that only it shows. */
const views = () => [
  ['', 'Warnings'],
  [`blocks/${box.block}?box=${box.container}`, 'Why here'],
  [`blocks/${box.block}/crane`, 'open job'],
  [`calls/${box.call}`, 'Expected next'],
  [`calls/${box.call}/work-list`, 'Boxes to load'],
  [`gate?arrival=${box.arrival}`, 'Recorded'],
  [`containers/${box.container}`, 'History'],
  [`search?q=${box.booking}`, 'Search for'],
  ['blocks/B1', 'Next to leave by truck'],
  ['calls/DRA-031E', 'Latest discharges'],
  ['gate/pickups', 'Latest pick-ups'],
  ['files', 'Drop a file here'],
];

test('no view has a serious accessibility fault, or is wider than a tablet', async ({ page, open }) => {
  await page.setViewportSize({ width: 768, height: 1024 });
  for (const [address, words] of views()) {
    await open(address);
    await sees(page, words);
    await assertAccessible(page);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 768, address);
  }
});

test('the block is as accessible in the dark', async ({ page, open }) => {
  await page.emulateMedia({ colorScheme: 'dark' });
  await open(`blocks/${box.block}?colour=weight`);
  await sees(page, 'From above');

  await assertAccessible(page);
});

test('play sends the remaining trucks in order, until it is paused', async ({ page, server, open }) => {
  const { arrivals: [first, second] } = await server.api('GET', '/demo/trucks');
  await open();

  await press(page, 'Play');
  await sees(page, second.truck);
  await page.getByRole('button', { name: 'Pause' }).click();

  await page.getByRole('button', { name: 'Play', exact: true }).waitFor();
  const trucks = (await server.api('GET', '/arrivals')).arrivals.map((arrival) => arrival.truck);
  assert.equal(trucks[trucks.indexOf(second.truck) + 1], first.truck);
});
