// No tap may confirm a lift that did not happen.

import assert from 'node:assert/strict';

import { assertAccessible, fill, press, sees } from './browser.js';
import { doubleTap, loseAnswers, LOST, settled, TRIES } from './network.js';
import { suite } from './suite.js';
import { arrive, blockWithCall, stand } from './yard.js';

const test = suite();

const standing = async (server, block) => (await server.api('GET', `/blocks/${block}/state`)).containers.length;

/** The driver's tablet, with the first of two trucks in hand. */
async function withTruckInHand({ page, server, open }, block) {
  await blockWithCall(server, block, { layout: { confirm_jobs: true } });
  for (const booking of ['NEAR', 'NEAR']) await arrive(server, block, booking);
  await page.setViewportSize({ width: 1024, height: 768 });
  await open(`blocks/${block}/crane`);
  await press(page, 'Start');
  await sees(page, 'in hand');
  return page.locator('.job-box').textContent();
}

test('two taps on Done confirm one job, however far apart', async (context) => {
  const { page, server } = context;
  await withTruckInHand(context, 'TWICE');

  await doubleTap(page, 'Done', async () => {
    await sees(page, '1 open job');
    await settled(page);
  });

  await settled(page);
  assert.equal(await standing(server, 'TWICE'), 1);
});

test('the second tap on a dialog’s button does not reach the card beneath', async (context) => {
  const { page, server } = context;
  await withTruckInHand(context, 'UNDER');
  await press(page, 'It went elsewhere');
  await fill(page.getByRole('dialog'), { Bay: '07', Row: '03' });

  await doubleTap(page, 'Done, at this slot', () => sees(page, '1 open job'));

  await settled(page);
  assert.equal(await standing(server, 'UNDER'), 1);
});

test('a load in hand stays through a pause and a reload, until the driver puts it back', async ({ page, server, open }) => {
  await blockWithCall(server, 'PAUSE', { layout: { confirm_jobs: true } });
  await stand(server, 'PAUSE', [{ bay: 1, row: 1, tier: 1 }, { bay: 2, row: 1, tier: 1 }]);
  await server.api('POST', '/calls/C-PAUSE/load-out', {});
  await open('blocks/PAUSE/crane');
  await press(page, 'Start');
  await sees(page, 'in hand');
  const box = await page.locator('.job-box').textContent();

  await server.api('POST', '/calls/C-PAUSE/load-out/pause');
  await arrive(server, 'PAUSE', 'NEAR');
  await page.reload();

  await sees(page.getByRole('alert'), 'The loading is paused');
  assert.equal(await page.locator('.job-box').textContent(), box);
  await assertAccessible(page);
  await press(page, 'Put it back');
  await sees(page.locator('.job'), 'Receive');
  assert.equal(await standing(server, 'PAUSE'), 2);
});

test('a lost answer to Done is not called a failure, and the next job stays open', async (context) => {
  const { page, server, allow } = context;
  allow(LOST);
  await withTruckInHand(context, 'LOST');
  await loseAnswers(page, '**/done', TRIES);

  await press(page, 'Done');

  await sees(page, 'may or may not have been done');
  await sees(page, '1 open job');
  assert.equal(await page.getByRole('button', { name: 'Done', exact: true }).isDisabled(), true);
  assert.equal(await standing(server, 'LOST'), 1);
});

test('a truck that is held can be sent away from the crane’s screen', async ({ page, server, open }) => {
  const layout = { bays: 1, rows: 1, tiers: 1, confirm_jobs: true };
  await blockWithCall(server, 'HELD', { layout });
  const { container } = await arrive(server, 'HELD', 'NEAR');
  await server.api('PUT', '/blocks/HELD', { ...layout, closed_bays: [1] });
  await open('blocks/HELD/crane');

  await press(page, `Cancel job ${container}`);
  await press(page, 'Cancel this job');

  await sees(page, '0 open jobs');
});
