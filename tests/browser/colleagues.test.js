// Two users change the same thing, and neither loses the other's change. The second works through the API.

import assert from 'node:assert/strict';

import { errorBeside, fill, press, rowsOf, sees } from './browser.js';
import { suite } from './suite.js';
import { blockWithCall, BOOKINGS, nextNumber, stand } from './yard.js';

const test = suite();

const amend = async (server, path, changes) => server.api('PUT', path, { ...(await server.api('GET', path)), ...changes });
const entriesOf = async (server, call, reference) =>
  (await server.api('GET', `/calls/${call}/bookings`)).bookings.filter((entry) => entry.reference === reference);

test('saving one field of a call keeps a colleague’s delay', async ({ page, server, open }) => {
  await blockWithCall(server, 'DELAY');
  await open('calls/C-DELAY');
  await press(page, 'Edit call');
  await amend(server, '/calls/C-DELAY', { departs_at: '2030-03-12T06:00:00Z' });

  await fill(page, { 'Quay cranes': '3' });
  await press(page, 'Save call');

  await sees(page, 'is saved');
  const { departs_at, quay_cranes } = await server.api('GET', '/calls/C-DELAY');
  assert.deepEqual([departs_at, quay_cranes], ['2030-03-12T06:00:00Z', 3]);
});

test('saving one field of a block keeps what a colleague has closed', async ({ page, server, open }) => {
  await blockWithCall(server, 'SHUT');
  await open('blocks/SHUT');
  await press(page, 'Edit block');
  await amend(server, '/blocks/SHUT', { closed_stacks: [{ bay: 8, row: 1 }] });

  await fill(page, { Tiers: '4' });
  await press(page, 'Save block');

  await sees(page, 'is saved');
  const { tiers, closed_stacks } = await server.api('GET', '/blocks/SHUT');
  assert.deepEqual([tiers, closed_stacks], [4, [{ bay: 8, row: 1 }]]);
});

test('of two who change the same fact, the second is told', async ({ page, server, open }) => {
  await blockWithCall(server, 'BOTH');
  const [box] = await stand(server, 'BOTH', [{ bay: 1, row: 1, tier: 1 }]);
  await open(`containers/${box}`);
  await press(page, 'Reweigh or correct');
  await server.api('PATCH', `/containers/${box}`, { weight_kg: 9100 });

  await fill(page, { 'Weight (kg)': '12000' });
  await press(page, 'Save facts');

  assert.match(await errorBeside(page, 'Weight (kg)'), /Somebody has changed this/);
  assert.equal((await server.api('GET', `/containers/${box}`)).in_yard.weight_kg, 9100);
});

test('a new block does not replace one that was made meanwhile, in any spelling', async ({ page, server, open, allow }) => {
  allow(/status of 412/);
  await blockWithCall(server, 'OLD');
  await open();
  await press(page, 'New block');
  await server.api('PUT', '/blocks/RACE', { bays: 2, rows: 2, tiers: 2 });

  for (const [name, refusal] of [['RACE', 'exists already'], ['old', 'Block OLD exists']]) {
    await fill(page, { Name: name });
    await press(page, 'Create block');
    await sees(page.getByRole('dialog'), refusal);
  }

  assert.equal((await server.api('GET', '/blocks/RACE')).bays, 2);
});

test('a second size joins its booking, beside what a colleague has amended', async ({ page, server, open }) => {
  await blockWithCall(server, 'SIZE');
  await open('calls/C-SIZE');
  await press(page, 'Add booking');
  await server.api('POST', '/calls/C-SIZE/bookings', { bookings: [{ ...BOOKINGS[1], count: 2 }] });

  await fill(page.getByRole('dialog'), { Reference: 'far', 'Weight of one box (kg)': '9000' });
  await press(page.getByRole('dialog'), 'Add booking');

  await sees(page, 'is saved');
  assert.deepEqual((await entriesOf(server, 'C-SIZE', 'FAR')).map((entry) => [entry.length_ft, entry.count]), [[40, 2], [20, 1]]);
});

test('a booking with container numbers is amended to fewer boxes', async ({ page, server, open }) => {
  const announced = [nextNumber(), nextNumber()];
  await blockWithCall(server, 'FEWER', { call: { bookings: [{ ...BOOKINGS[0], count: 2, announced }] } });
  await open('calls/C-FEWER');
  await press(page, 'Amend NEAR');

  await fill(page.getByRole('dialog'), { Boxes: '1', 'Container numbers, if known': announced[1] });
  await press(page, 'Save booking');

  await sees(page, 'of 1 booked');
  assert.deepEqual((await entriesOf(server, 'C-FEWER', 'NEAR'))[0].announced, [announced[1]]);
});

test('a box that one planner leaves behind is left for the other, through a new plan and a reload', async ({ page, server, open }) => {
  await blockWithCall(server, 'LEFT');
  const [first, second, third] = await stand(server, 'LEFT', [1, 2, 3].map((bay) => ({ bay, row: 1, tier: 1 })));
  await open('calls/C-LEFT/work-list');
  await press(page, `Leave behind ${first}`);
  await sees(page, 'Left behind');

  await server.api('PUT', `/calls/C-LEFT/load-choice/leave/${second}`);
  await server.api('PUT', '/calls/C-LEFT/stow-plan', { slots: [{ step: 1, port: 'SGSIN' }] });
  await open('calls/C-LEFT/work-list');
  await page.reload();

  assert.deepEqual((await rowsOf(page, 'Moves')).map(([, , number]) => number), [third]);
});
