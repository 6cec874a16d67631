import assert from 'node:assert/strict';

import { assertAccessible, field, fill, follow, panel, press, rowsOf, sees } from './browser.js';
import { suite } from './suite.js';
import { blockWithCall, nextNumber, textFile } from './yard.js';

const test = suite();

test('a move history becomes a report, for a period and at a rate, and its boxes show what stackplan chose', async ({ page, server, open, allow }) => {
  allow(/409/);
  const [far, near] = [nextNumber(), nextNumber()];
  const bookings = ['SGSIN', 'NLRTM'].map((port) => ({ reference: port, port, length_ft: 20, weight_kg: 7000, count: 1 }));
  await blockWithCall(server, 'M', { call: { bookings } });
  await open('files');
  await field(page, 'It holds').selectOption('/moves');
  await field(page, 'Drop a file here, or choose one').setInputFiles(textFile('moves.csv', [
    'Time Completed,Move Kind,Container,Booking,To Position',
    `2030-03-02 08:00,RECV,${far},NLRTM,M-01-01-1`,
    `2030-03-02 08:05,RECV,${near},SGSIN,M-01-01-2`,
    `2030-03-02 08:06,RECV,${nextNumber()},SGSIN,Z-01-01-2`,
    `2030-03-03 09:00,YARD,${near},,M-03-01-1`,
    `2030-03-03 09:02,LOAD,${far},,`,
    `2030-03-03 09:04,LOAD,${near},,`,
  ]));
  await sees(page, 'there is no block "Z"');
  await press(page, 'Apply');
  await follow(page, 'See the result');

  await sees(page, 'The sample is too small to tell');
  await sees(panel(page, 'What stackplan would have done'), '1 fewer');
  assert.deepEqual((await rowsOf(page, 'Days')).map((row) => row.slice(0, 8)),
    [['2030-03-03', '0', '0', '2', '0', '0', '1', '0'], ['2030-03-02', '2', '0', '0', '0', '0', '0', '0']]);
  await assertAccessible(page);
  await fill(page, { From: '2030-03-03T00:00', 'Cost of a crane hour': '3600' });
  await press(page, 'Show');
  await sees(page, 'at your rate');
  assert.equal((await rowsOf(page, 'Days')).length, 1);
  await open(`containers/${near}`);
  assert.deepEqual((await rowsOf(page, 'What stackplan chose')).map((row) => row[1]), ['Received', 'Loaded']);
  await open('calls/C-M');
  await sees(page, 'Another system loaded it');
});

test('a planner hands a block to another system, and takes it live again', async ({ page, server, open }) => {
  await blockWithCall(server, 'F');
  await open('blocks/F');
  for (const following of [true, undefined]) {
    await press(page, 'Edit block');
    await field(page, 'Another system is in charge of it').setChecked(Boolean(following));
    await press(page, 'Save block');
    await page.getByRole('dialog').waitFor({ state: 'hidden' });
    assert.equal((await server.api('GET', '/blocks/F')).following, following);
    await page.getByText('· another system is in charge').waitFor({ state: following ? 'visible' : 'hidden' });
  }
});

test('the outlook warns of a day that is too full, and shows the work by the shifts that are asked for', async ({ page, server, open }) => {
  const { at } = await server.api('GET', '/outlook');
  const departs = new Date(Date.parse(at) + 4 * 86_400_000).toISOString();
  const bookings = [{ reference: 'MANY', port: 'SGSIN', length_ft: 40, weight_kg: 7000, count: 400 }];
  await blockWithCall(server, 'O', { call: { bookings, departs_at: departs } });
  await open('outlook');

  await sees(page, 'the yard will probably not hold what is due');
  await assertAccessible(page);
  await fill(page, { 'Hours in a shift': '12' });
  await press(page, 'Show');
  await page.waitForFunction(() => document.querySelectorAll('[aria-label="Crane hours by block and shift"] tbody tr').length <= 15);
});
