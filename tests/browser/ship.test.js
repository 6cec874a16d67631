import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

import { assertAccessible, field, follow, press, rowsOf, sees } from './browser.js';
import { suite } from './suite.js';
import { blockWithCall, stand, textFile } from './yard.js';

const test = suite();

const example = (name) => fileURLToPath(new URL(`../../examples/ship/${name}`, import.meta.url));

async function choose(page, target, file) {
  if (target) await field(page, 'It holds').selectOption({ label: target });
  await page.locator('[type=file]').setInputFiles(file);
}

async function apply(page, shown) {
  await sees(page, shown);
  await press(page, 'Apply');
  await sees(page, 'Imported');
}

test('a ship goes from its files to a box in every cell', async ({ page, server, open }) => {
  for (const block of ['S1', 'S2']) {
    await server.api('PUT', `/blocks/${block}`, { bays: 8, rows: 4, tiers: 4, bay_numbers: 'odd_even', strategy: 'category' });
  }
  await server.api('PUT', '/calls/TERN', {
    vessel: 'BALTIC TERN', voyage: '022W', departs_at: '2030-05-28T18:00:00Z', blocks: ['S1', 'S2'],
    ports: ['BEANR', 'NLRTM'], quay_cranes: 2,
  });
  await open('files');

  await choose(page, 'Stock of the whole yard', example('stock.csv'));
  await apply(page, /RAIL/);
  await open('files?call=TERN');
  await page.reload();
  await choose(page, null, example('bookings.xlsx'));
  await field(page, 'Laivaaja holds').selectOption('Customer');
  await assertAccessible(page);
  await apply(page, /^Koivu Board Mill$/);
  await choose(page, null, example('gate-ins.edi'));
  await apply(page, 'To apply');
  await choose(page, null, example('movins.edi'));
  await apply(page, /so one was made/);
  await follow(page, 'See the result');

  const loads = (await rowsOf(page, 'Moves')).filter(([, move]) => move === 'Load');
  assert.equal(new Set(loads.map((row) => row[4].match(/^Cell (\d{7})$/)[1])).size, 14);
  assert.deepEqual([...new Set(loads.map((row) => row[8]))].sort(), ['QC1', 'QC2']);
  assert.equal((await rowsOf(page, 'Steps'))[0][0], 'QC1, 1');
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Save CSV')]);
  assert.match(await text(await download.createReadStream()), /,QC1,1,0060102,NLRTM,/);
  await press(page, 'Start loading');
  await press(page, 'Load and close');
  await sees(page, 'BALTIC TERN is loaded');
});

test('choosing a column mends a refused list, and holds for the next file', async ({ page, server, open, allow }) => {
  allow(/status of 422/);
  await blockWithCall(server, 'A1');
  const list = (reference) => textFile('list.csv', ['Eka;Toka;POD;Size;Weight', `${reference};X${reference};NLRTM;20;9000`]);
  await open('files?call=C-A1');
  await choose(page, null, list('K1001'));
  await sees(page, 'Refused');

  await field(page, 'Toka holds').selectOption('Booking');
  await apply(page, 'Dry run: nothing has changed');
  await choose(page, null, list('K1002'));
  await apply(page, /as was chosen for an earlier file/);

  const { bookings } = await server.api('GET', '/calls/C-A1/bookings');
  assert.deepEqual(bookings.map((booking) => booking.reference).slice(2), ['XK1001', 'XK1002']);
});

test('a damaged ship’s plan is refused by its segment', async ({ page, server, open, allow }) => {
  allow(/status of 422/);
  await blockWithCall(server, 'B1');
  await open('files?plan=C-B1');

  await choose(page, null, textFile('plan.edi', ["UNH+1+MOVINS:D:95B:UN'", "HAN+LOA'", "LOC+147+14'", "LOC+11+NLRTM'", "UNT+5+1'"]));

  assert.deepEqual((await rowsOf(page, 'Faults'))[0].slice(0, 2), ['3', 'LOC+147+14']);
});

test('a plan that names its boxes says what swapping saves, and a button allows it', async ({ page, server, open }) => {
  await blockWithCall(server, 'C1');
  const [under, over] = await stand(server, 'C1', [{ bay: 1, row: 1, tier: 1 }, { bay: 1, row: 1, tier: 2 }]);
  await server.api('PUT', '/calls/C-C1/stow-plan', { slots: [{ cell: '0010102', container: under }, { cell: '0010104', container: over }] });
  await open('calls/C-C1/work-list');
  await sees(page, /saves 2 min of crane time, with 1 rehandle fewer/);

  await press(page, 'Let like boxes swap');

  await sees(page, 'Like boxes may swap cells.');
  assert.deepEqual((await rowsOf(page, 'Moves')).map((row) => [row[2], row[4]]), [[over, 'Cell 0010102'], [under, 'Cell 0010104']]);
});

test('a long box is drawn across two short ones, and on any two bays', async ({ page, server, open }) => {
  await blockWithCall(server, 'D1');
  const numbers = await stand(server, 'D1', [
    { bay: 1, row: 1, tier: 1 }, { bay: 2, row: 1, tier: 1 }, { bay: 1, row: 1, tier: 2, length_ft: 40 },
    { bay: 2, row: 2, tier: 1, length_ft: 40 }, { bay: 2, row: 2, tier: 2, length_ft: 45 },
  ]);
  await open('blocks/D1?plan=off');

  const [left, right, across, shifted, longer] = await Promise.all(numbers.map((number) => page.getByTitle(number).boundingBox()));

  const isNear = (one, other) => Math.abs(one - other) < left.width / 4;
  assert.ok(left.y === right.y && left.x + left.width <= right.x && across.y < left.y);
  assert.ok(isNear(across.x, left.x) && isNear(across.x + across.width, right.x + right.width));
  assert.ok(isNear(shifted.x, right.x) && isNear(shifted.width, across.width));
  assert.ok(longer.x === shifted.x && longer.y < shifted.y);
  await page.getByTitle(numbers[1]).click();
  await sees(page, numbers[1]);
});
