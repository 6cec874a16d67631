// The controls for what happens to boxes, bookings, calls and blocks during a shift.

import assert from 'node:assert/strict';

import { field, fill, panel, press, rowsOf, sees } from './browser.js';
import { suite } from './suite.js';
import { arrive, blockWithCall, stand } from './yard.js';

const test = suite();

const inYard = async (server, number) => (await server.api('GET', `/containers/${number}`)).in_yard;
const pressInRow = (page, row, name) => page.getByRole('row', { name: row }).getByRole('button', { name }).click();

test('a box is dragged, and moved by keyboard, under the names that its block gives', async ({ page, server, open }) => {
  await blockWithCall(server, 'MOVE', { layout: { bay_numbers: 'odd_even' } });
  const [box] = await stand(server, 'MOVE', [{ bay: 1, row: 1, tier: 1 }]);
  await open(`blocks/MOVE?plan=off&box=${box}`);

  await page.locator('.above .box').dragTo(page.getByRole('button', { name: 'Bay 05, row 02:' }));
  await press(page, 'Record position');
  await sees(panel(page, box), 'MOVE-05-02-1');
  await page.getByRole('button', { name: 'Bay 05, row 02:' }).focus();
  await page.keyboard.press('m');
  await page.waitForURL(/held=/);
  await page.keyboard.press('ArrowRight');
  await page.waitForURL(/bay=4/);
  await page.keyboard.press('Enter');
  await press(page, 'Record position');

  await sees(panel(page, box), 'MOVE-07-02-1');
  assert.equal((await inYard(server, box)).bay, 4);
});

test('a box is reweighed, left behind and taken out', async ({ page, server, open }) => {
  await blockWithCall(server, 'BOX');
  const [box] = await stand(server, 'BOX', [{ bay: 1, row: 1, tier: 1 }, { bay: 2, row: 1, tier: 1 }]);
  await open(`blocks/BOX?box=${box}`);

  await press(page, 'Reweigh or correct');
  await fill(page, { 'Weight (kg)': '12300' });
  await press(page, 'Save facts');
  await sees(panel(page, box), '12.3 t');
  await press(page, 'Leave behind');
  await press(page, 'Start loading');
  await press(page, 'Load and close');
  await sees(page, 'is loaded');
  assert.equal((await inYard(server, box)).call, null);
  await open(`blocks/BOX?box=${box}`);
  await press(page, 'Gate out');
  await press(page, 'Take it out');

  await sees(page, `${box} has left`);
  assert.equal(await inYard(server, box), null);
});

test('bookings are sorted, filtered, amended, pinned and given up, and their call cancelled', async ({ page, server, open }) => {
  await blockWithCall(server, 'BOOK');
  const references = async () => (await rowsOf(page, 'Bookings')).map(([reference]) => reference);
  await open('calls/C-BOOK');

  await press(page, 'Boxes');
  assert.deepEqual(await references(), ['FAR', 'NEAR']);
  await field(page, 'Filter the bookings').fill('alder');
  assert.deepEqual(await references(), ['NEAR']);
  await field(page, 'Filter the bookings').fill('');
  await pressInRow(page, 'NEAR', 'Amend');
  await fill(page.getByRole('dialog'), { Boxes: '3' });
  await press(page, 'Save booking');
  await sees(page, 'of 7 booked');
  await pressInRow(page, 'NEAR', 'Pin');
  await fill(page, { 'First bay': '8' });
  await press(page, 'Save pin');
  await sees(page, 'Pinned in BOOK');
  const { slots } = await server.api('GET', '/blocks/BOOK/plan');
  assert.deepEqual(slots.filter((slot) => slot.booking === 'NEAR').map((slot) => slot.bay), [8, 8, 8]);
  await pressInRow(page, 'NEAR', 'No-show');
  await press(page, 'Report no-show');
  await sees(page, '3 no-shows');
  await pressInRow(page, 'FAR', 'Cancel');
  await press(page, 'Cancel this booking');
  await sees(page, 'Booking FAR is cancelled');
  await press(page, 'Cancel call');
  await press(page, 'Cancel this call');

  await sees(page, 'Call C-BOOK is cancelled');
  const { status, due } = await server.api('GET', '/calls/C-BOOK');
  assert.deepEqual([status, due], ['cancelled', 0]);
});

test('a block’s costs, notation and rules are set in its form', async ({ page, server, open }) => {
  await blockWithCall(server, 'SET');
  await open('blocks/SET');
  await press(page, 'Edit block');

  await field(page, 'Crane').selectOption('tyres');
  for (const title of ['Labels', 'Rules']) await page.getByRole('dialog').getByText(title, { exact: true }).click();
  await fill(page, { Notation: '{block}{bay}{row_letter}{tier}', 'IMO classes kept apart': '3/5.1=2' });
  await field(page, 'One length in each pair of bays').check();
  await press(page, 'Save block');

  await page.getByRole('button', { name: 'Bay 01, row C:' }).waitFor();
  const { costs, one_length_per_bay, segregation } = await server.api('GET', '/blocks/SET');
  assert.deepEqual([costs.start_s, one_length_per_bay, segregation], [40, true, [{ classes: ['3', '5.1'], apart_bays: 2 }]]);
});

test('the map links to the blocks in natural order', async ({ page, server, open }) => {
  for (const id of ['Y10', 'Y9']) await server.api('PUT', `/blocks/${id}`, { bays: 2, rows: 2, tiers: 2 });

  await open();
  await sees(panel(page, 'Yard'), 'Y10');

  assert.deepEqual((await panel(page, 'Yard').getByRole('link').allTextContents()).slice(-2), ['Y9', 'Y10']);
});

test('a call says when its baseline is still being played, and then what naming its boxes cost', async ({ page, server, open }) => {
  await blockWithCall(server, 'LATER');
  await arrive(server, 'LATER', 'NEAR');
  const report = await server.api('GET', '/calls/C-LATER/report');
  let json = { ...report, practice: null, category: null, saved_s: null, saved_vs_practice_s: null, stale: true };
  await page.route('**/calls/C-LATER/report*', (route) => route.fulfill({ json }));

  await open('calls/C-LATER');
  await page.getByText('still being played').waitFor();
  json = { ...report, naming_s: 240 };

  await page.getByText(/Both include 4 min/).waitFor({ timeout: 20_000 });
});

test('a call plots its cost, and each booking that has come', async ({ page, server, open }) => {
  await blockWithCall(server, 'PLOT');
  for (const booking of ['NEAR', 'FAR', 'NEAR']) await arrive(server, 'PLOT', booking);
  const { cost, practice } = await server.api('GET', '/calls/C-PLOT/report');

  await open('calls/C-PLOT');

  const summary = await page.getByRole('img', { name: 'yard practice' }).getAttribute('aria-label');
  assert.match(summary.replaceAll(',', ''), new RegExp(` ${Math.round(cost.total_s)} s .* against ${Math.round(practice.total_s)} s `));
  assert.equal(await page.locator('.chart .dot').count(), 2);
});
