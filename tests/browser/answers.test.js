// A lost or late answer must be reported as what it is.

import assert from 'node:assert/strict';

import { field, fill, follow, press, rowsOf, sees } from './browser.js';
import { holdAnswer, isRead, loseAnswers, LOST, TRIES } from './network.js';
import { suite } from './suite.js';
import { blockWithCall, nextNumber, stand, textFile } from './yard.js';

const test = suite({ setUp: (server) => blockWithCall(server, 'A1', { layout: { bays: 12 } }) });

const labelOf = async (server, number) => (await server.api('GET', `/containers/${number}`)).in_yard?.label;

async function sendTruck({ page, open }) {
  const number = nextNumber();
  await open('gate');
  await field(page, 'Call').selectOption('C-A1');
  await fill(page, { Booking: 'NEAR', 'Container number': number });
  await press(page, 'Get slot');
  return number;
}

test('a truck whose answer never comes is sent again by itself', async (context) => {
  const { page, server } = context;
  await page.clock.install();
  const { made } = await holdAnswer(page, '**/arrivals');
  const number = await sendTruck(context);
  await made;

  await page.clock.fastForward(11_000);

  assert.equal(await page.locator('.slot-label').textContent(), await labelOf(server, number));
});

test('a truck that is sent again after every try was lost gets its first slot', async (context) => {
  const { page, server, allow } = context;
  allow(LOST);
  await loseAnswers(page, '**/arrivals', TRIES);
  const number = await sendTruck(context);
  await sees(page, 'may or may not have been done');

  await press(page, 'Get slot');

  assert.equal(await page.locator('.slot-label').textContent(), await labelOf(server, number));
});

test('a truck whose lost arrival was withdrawn gets a new slot', async (context) => {
  const { page, server, allow } = context;
  allow(LOST);
  await loseAnswers(page, '**/arrivals', TRIES);
  const number = await sendTruck(context);
  await page.locator('form .error').waitFor();
  await server.api('DELETE', `/arrivals/${(await server.api('GET', `/containers/${number}`)).in_yard.arrival}`);

  await press(page, 'Get slot');

  await sees(page.locator('.ticket'), 'Recorded');
  assert.equal(await page.locator('.slot-label').textContent(), await labelOf(server, number));
});

test('a clerk who leaves the gate meanwhile is still told the slot', async (context) => {
  const { page, server } = context;
  const { made, release } = await holdAnswer(page, '**/arrivals');
  const number = await sendTruck(context);
  await made;
  await follow(page, 'Overview');
  await sees(page, 'Warnings');

  release();

  await sees(page, `${number} goes to ${await labelOf(server, number)}`);
});

test('a gate-out whose answer is lost still shows its moves', async ({ page, server, open, allow }) => {
  allow(LOST);
  const [under, over] = await stand(server, 'A1', [{ bay: 12, row: 1, tier: 1 }, { bay: 12, row: 1, tier: 2 }]);
  await loseAnswers(page, '**/gate-out', 1);
  await open(`containers/${under}`);
  await press(page, 'Gate out');

  await press(page, 'Take it out');

  await sees(page.getByRole('status'), `${under} has left`);
  await sees(page.getByRole('status'), `Move ${over} to ${await labelOf(server, over)}`);
});

test('an import whose answer is lost is not called refused, and sending it again gives what it did', async ({ page, open, allow }) => {
  allow(LOST);
  await loseAnswers(page, '**/bookings?*', TRIES);
  await open('files?call=C-A1');
  await page.locator('[type=file]').setInputFiles(textFile('list.csv', ['Booking,POD,Size,Weight (kg)', 'NEW,NLRTM,20,9000']));
  await press(page, 'Apply');
  await sees(page, 'No answer');

  await press(page, 'Send it again');

  await sees(page, 'Imported');
  assert.match(await page.locator('.figures').textContent(), /^New1/);
});

test('a save that fails after its dialog was closed is reported', async ({ page, open, allow }) => {
  allow(/status of 422/);
  const { made, release } = await holdAnswer(page, '**/calls/C-A1');
  await open('calls/C-A1');
  await press(page, 'Edit call');
  await fill(page, { 'Quay cranes': '99' });
  await press(page, 'Save call');
  await made;
  await page.keyboard.press('Escape');
  await page.getByRole('dialog').waitFor({ state: 'detached' });

  release();

  await sees(page.getByRole('status'), 'The number of quay cranes is 99');
});

test('a change whose event comes before its answer is never shown beside the work list from before it', async ({ page, server, open }) => {
  await blockWithCall(server, 'RACE');
  const [left, loaded] = await stand(server, 'RACE', [1, 2].map((bay) => ({ bay, row: 1, tier: 1 })));
  await open('calls/C-RACE/work-list');
  await sees(page, left);
  const change = await holdAnswer(page, '**/load-choice/leave/*');
  const list = await holdAnswer(page, '**/load-out', isRead);
  await press(page, `Leave behind ${left}`);
  await list.made;

  change.release();

  await sees(page, /Left behind|Not live/);
  assert.equal(await page.getByText('Left behind').count(), 0);
  list.release();
  await sees(page, 'Left behind');
  assert.deepEqual((await rowsOf(page, 'Moves')).map(([, , number]) => number), [loaded]);
});

test('a dialog does not outlive Back', async ({ page, open }) => {
  await open();
  await follow(page, 'C-A1');
  await press(page, 'Cancel call');

  await page.goBack();

  await sees(page, 'Warnings');
  assert.equal(await page.getByRole('dialog').count(), 0);
});
