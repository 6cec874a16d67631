import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';

import { assertAccessible, field, press, rowsOf, sees } from './browser.js';
import { suite } from './suite.js';
import { arrive, blockWithCall, nextNumber, textFile } from './yard.js';

const test = suite({ setUp: (server) => blockWithCall(server, 'A1') });

const HEADER = 'Booking;POD;Size;Gross Weight (t);Qty;Delivery;Remarks';

const choose = (page, lines) => page.locator('[type=file]').setInputFiles(textFile('list.txt', lines));

async function booking(server, reference) {
  return (await server.api('GET', '/calls/C-A1/bookings')).bookings.find((entry) => entry.reference === reference);
}

test('a dropped list shows how it was read, and changes nothing until applied', async ({ page, server, open }) => {
  await open('files?call=C-A1');
  const dataTransfer = await page.evaluateHandle((content) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([content], 'list.csv'));
    return transfer;
  }, `${HEADER}\nK1;NLRTM;40HC;17,25;3;21.02.2030 08:00;none`);

  await page.locator('.drop').dispatchEvent('drop', { dataTransfer });

  assert.deepEqual((await rowsOf(page, 'Columns'))[3], ['D', 'Gross Weight (t)', 'weight', 'tonnes']);
  await sees(page, 'Columns left out: Remarks');
  await assertAccessible(page);
  assert.equal(await booking(server, 'K1'), undefined);
  await press(page, 'Apply');
  await sees(page, 'Imported');
  assert.equal((await booking(server, 'K1')).weight_kg, 17250);
});

test('a refused list names its bad rows, and cannot be applied', async ({ page, open, allow }) => {
  allow(/status of 422/);
  await open('files?call=C-A1');

  await choose(page, [HEADER, 'K2;NLRTM;20;17;1;;', 'K3;NLRTM;20;heavy;1;;']);

  const [[row, , detail]] = await rowsOf(page, 'Faults');
  assert.equal(row, '3');
  assert.match(detail, /heavy/);
  assert.equal(await page.getByRole('button', { name: 'Apply' }).count(), 0);
});

test('choosing an order settles dates that could be read both ways', async ({ page, server, open, allow }) => {
  allow(/status of 422/);
  await open('files?call=C-A1');
  await choose(page, [HEADER, 'K4;NLRTM;20;17;1;03/02/2030 08:00;']);
  await sees(page, 'Refused');

  await field(page, 'Dates such as 03/04').selectOption('Month first');
  await press(page, 'Apply');

  await sees(page, 'Imported');
  assert.equal((await booking(server, 'K4')).expected_at, '2030-03-02T08:00:00Z');
});

test('an EDIFACT file is known by its content, and each message gets an outcome', async ({ page, server, open }) => {
  await open('files?call=C-A1');

  await choose(page, [
    "UNB+UNOA:2+LINE+TERMINAL+300301:0800+1'", "UNH+1+COPARN:D:95B:UN'", "BGM+11+M1+9'", "RFF+BN:E1'",
    "TDT+20+A1+1++LINE+++:::TEST VESSEL'", "EQD+CN++22G1:102:5++2+5'", "EQN+2'", "LOC+11+NLRTM:139:6'",
    "MEA+AAE+VGM+KGM:18000'", "UNT+9+1'", "UNZ+1+1'",
  ]);

  const [[, type, , outcome]] = await rowsOf(page, 'Messages');
  assert.deepEqual([type, outcome], ['COPARN', 'To apply']);
  assert.equal(await booking(server, 'E1'), undefined);
  await press(page, 'Apply');
  await sees(page, 'Imported');
  assert.equal((await booking(server, 'E1')).count, 2);
});

test('a stock list and a history each go to the place chosen', async ({ page, server, open }) => {
  await blockWithCall(server, 'B2', { call: { service: 'AEX' } });
  const number = nextNumber();
  const lists = {
    'Stock in block B2': ['Container,Size,Bay,Row,Tier', `${number},20,2,3,1`],
    'Past arrivals of service AEX': ['Voyage,Customer,Arrived', '1W,Alder Timber,2030-01-21 08:00'],
  };

  for (const [label, lines] of Object.entries(lists)) {
    await open('files');
    await field(page, 'It holds').selectOption({ label });
    await choose(page, lines);
    await press(page, 'Apply');
    await page.getByRole('link', { name: 'See the result' }).click();
  }

  assert.equal((await server.api('GET', `/containers/${number}`)).in_yard.label, 'B2-02-03-1');
  assert.deepEqual((await server.api('GET', '/services/AEX/history')).calls, [{ voyage: '1W', arrivals: 1 }]);
});

test('the stock is saved as CSV', async ({ page, server, open }) => {
  const { container } = await arrive(server, 'A1', 'NEAR');
  await open('blocks/A1');

  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Stock CSV')]);

  const [header, row] = (await text(await download.createReadStream())).split('\n');
  assert.match(header, /bay,row,tier/);
  assert.match(row, new RegExp(container));
});
