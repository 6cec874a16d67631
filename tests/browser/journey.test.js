import assert from 'node:assert/strict';

import { assertAccessible, errorBeside, fill, follow, panel, press, rowsOf, sees } from './browser.js';
import { suite } from './suite.js';
import { nextNumber, textFile } from './yard.js';

const test = suite();

test('an empty installation leads all the way to load-out', async ({ page, server, open, allow }) => {
  allow(/status of 422/);
  await open();
  await sees(page, 'First steps');
  await assertAccessible(page);

  await press(page, 'Create a block');
  await fill(page, { Name: 'A1', Bays: '6', Rows: '99', Tiers: '3', 'Reefer bays': '1-2' });
  await press(page, 'Create block');
  assert.match(await errorBeside(page, 'Rows'), /16/);
  await assertAccessible(page);
  await fill(page, { Rows: '3' });
  await press(page, 'Create block');

  await press(page, 'Create a call');
  assert.deepEqual((await server.api('GET', '/blocks/A1')).reefer_bays, [1, 2]);
  await fill(page, {
    Call: 'TV-1', Vessel: 'TEST VESSEL', Voyage: '1W', Departs: '2030-03-09T18:00', Ports: 'SGSIN, NLRTM',
  });
  await press(page, 'Create call');

  await follow(page, 'Import bookings');
  await page.locator('[type=file]').setInputFiles(textFile('bookings.csv', [
    'Booking,Customer,POD,Size,Weight (kg),Qty',
    'NEAR,Alder Timber,SGSIN,20,7000,2',
    'FAR,Birch Paper,NLRTM,20,21000,1',
  ]));
  await press(page, 'Apply');
  await follow(page, 'See the result');
  await sees(page, 'of 3 booked');

  await follow(page, 'Gate');
  const [far, near] = [nextNumber(), nextNumber()];
  for (const [booking, number] of [['FAR', far], ['NEAR', near]]) {
    await fill(page, { Booking: booking, 'Container number': number });
    await press(page, 'Get slot');
    await sees(page.locator('.ticket'), number);
    const { in_yard } = await server.api('GET', `/containers/${number}`);
    assert.equal(await page.locator('.slot-label').textContent(), in_yard.label);
  }

  // The driver set the near port's box down on the far port's, which loads first.
  const { in_yard: under } = await server.api('GET', `/containers/${far}`);
  await follow(page, 'Show in the block');
  await press(panel(page, near), 'Correct position');
  await fill(page.getByRole('dialog'), { Bay: String(under.bay), Row: String(under.row) });
  await press(page, 'Record position');
  await sees(panel(page, near), 'Blocking');

  await follow(page, 'TV-1');
  await follow(page, 'Load-out work list');
  const moves = (await rowsOf(page, 'Moves')).map(([, kind, number]) => [kind, number]);
  assert.deepEqual(moves, [['Relocate', near], ['Load', far], ['Load', near]]);
  await press(page, 'Load out');
  await press(page, 'Load out and close');
  await sees(page, 'TEST VESSEL is loaded, with 1 relocation');

  await follow(page, 'Overview');
  await sees(page, 'Loaded 2 boxes');
  assert.deepEqual((await server.api('GET', '/blocks/A1/state')).containers, []);
});
