import assert from 'node:assert/strict';

import { errorBeside, field, fill, press, rowsOf, sees } from './browser.js';
import { suite } from './suite.js';
import { blockWithCall, nextNumber, stand } from './yard.js';

const test = suite({ setUp: (server) => blockWithCall(server, 'A1') });

const isInYard = async (server, number) => (await server.api('GET', `/containers?q=${number}`)).containers.length > 0;

async function fillTruck(page, number) {
  await field(page, 'Call').selectOption('C-A1');
  await fill(page, { Booking: 'NEAR', 'Container number': number });
}

test('a refused truck gets its error beside the field, and no slot', async ({ page, open, allow }) => {
  allow(/status of 409/);
  const number = nextNumber();
  await open('gate');
  await fillTruck(page, number);
  await press(page, 'Get slot');
  await sees(page, 'Recorded');

  await fillTruck(page, number);
  await press(page, 'Get slot');

  assert.match(await errorBeside(page, 'Container number'), new RegExp(`${number}.*already`));
  assert.equal(await page.locator(':focus').getAttribute('aria-invalid'), 'true');
  assert.equal(await page.locator('.slot-label').count(), 0);
});

test('a preview shows a slot and records nothing', async ({ page, server, open }) => {
  const number = nextNumber();
  await open('gate');
  await fillTruck(page, number);

  await press(page, 'Preview only');

  await sees(page, 'Preview: nothing is recorded');
  assert.match(await page.locator('.slot-label').textContent(), /^A1-/);
  assert.equal(await isInYard(server, number), false);
});

test('an arrival posted by mistake can be withdrawn', async ({ page, server, open }) => {
  const number = nextNumber();
  await open('gate');
  await fillTruck(page, number);
  await press(page, 'Get slot');

  await press(page, 'Withdraw');
  await press(page, 'Withdraw arrival');

  await sees(page.locator('.ticket'), 'Withdrawn');
  assert.equal(await isInYard(server, number), false);
});

test('a booking is added by hand, once its fault is mended', async ({ page, open, allow }) => {
  allow(/status of 422/);
  await open('calls/C-A1');
  await press(page, 'Add booking');
  const dialog = page.getByRole('dialog');
  await fill(dialog, { Reference: 'LATE', 'Weight of one box (kg)': '900000' });
  await press(dialog, 'Add booking');
  assert.match(await errorBeside(page, 'Weight of one box (kg)'), /kg/);

  await fill(dialog, { 'Weight of one box (kg)': '9000' });
  await press(dialog, 'Add booking');

  await sees(page.getByRole('row', { name: 'LATE' }), '9.0 t');
});

test('editing a call keeps its bookings and what the form does not show', async ({ page, server, open }) => {
  await blockWithCall(server, 'EDIT', { call: { call_sign: 'ABCD1' } });
  await open('calls/C-EDIT');
  await press(page, 'Edit call');

  await fill(page, { Departs: '2030-03-11T06:30' });
  await press(page, 'Save call');

  await sees(page, 'departs 11 Mar 2030, 06:30');
  const { booked, call_sign } = await server.api('GET', '/calls/C-EDIT');
  assert.deepEqual([booked, call_sign], [10, 'ABCD1']);
});

test('the work list follows the boxes as named, in print and at load-out', async ({ page, server, open }) => {
  await blockWithCall(server, 'STOW');
  const [low, high] = await stand(server, 'STOW', [{ bay: 1, row: 1, tier: 1 }, { bay: 1, row: 1, tier: 2 }]);
  await open('calls/C-STOW/work-list');

  await page.getByText('Name the boxes instead').click();
  await fill(page, { 'Container numbers': `${low}\n${high}` });
  await press(page, 'Use this order');
  await sees(page, 'In the order named');

  await page.emulateMedia({ media: 'print' });
  assert.deepEqual((await rowsOf(page, 'Moves')).map(([, , number]) => number), [high, low, high]);
  assert.equal(await page.getByRole('button').count(), 0);
  await page.emulateMedia({ media: 'screen' });
  await press(page, 'Start loading');
  await press(page, 'Load and close');
  await sees(page, 'is loaded, with 1 rehandle');
});
