// The screen says what is true now, in the words of its forms.

import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';

import { errorBeside, fill, panel, press, rowsOf, sees } from './browser.js';
import { suite } from './suite.js';
import { arrive, blockWithCall, nextNumber, stand, textFile } from './yard.js';

const test = suite();

const onGround = (...bays) => bays.map((bay) => ({ bay, row: 1, tier: 1 }));

/** Call `C-id` has two boxes in block `id`, whose crane confirms its jobs, and one in `id2`, which has no such crane. */
async function twoKindsOfBlock(server, id) {
  await server.api('PUT', `/blocks/${id}2`, { bays: 2, rows: 1, tiers: 1, strategy: 'category' });
  await blockWithCall(server, id, { layout: { confirm_jobs: true }, call: { blocks: [id, `${id}2`], bookings: [] } });
  return [...(await stand(server, id, onGround(1, 2))), ...(await stand(server, `${id}2`, [{ ...onGround(1)[0], call: `C-${id}` }]))];
}

test('a file whose messages all failed is not called imported', async ({ page, open }) => {
  await open('files');
  await page.locator('[type=file]').setInputFiles(textFile('orders.edi', ["UNH+1+COPARN:D:95B:UN'", "BGM+12+1+9'", "UNT+3+1'"]));

  await press(page, 'Apply');

  await sees(page, 'Nothing was taken');
});

test('the work list of a loading shows what is done, and a box that came late', async ({ page, server, open }) => {
  await blockWithCall(server, 'LATE', { layout: { confirm_jobs: true } });
  await stand(server, 'LATE', onGround(1, 2));
  await server.api('POST', '/calls/C-LATE/load-out', {});
  await open('calls/C-LATE/work-list');
  const { jobs: [first] } = await server.api('GET', '/blocks/LATE/jobs');

  await server.api('POST', `/jobs/${first.id}/done`, {});
  const [late] = await stand(server, 'LATE', onGround(3));

  await sees(page.getByRole('row', { name: first.container }), 'Done');
  await sees(panel(page, 'Moves'), late);
});

test('the start of a loading says which boxes go aboard at once', async ({ page, server, open }) => {
  await twoKindsOfBlock(server, 'MIX');
  await open('calls/C-MIX/work-list');

  await press(page, 'Start loading');

  await sees(page.getByRole('dialog'), 'No crane confirms jobs in MIX2');
});

test('one block’s list has its name, its totals and its file', async ({ page, server, open }) => {
  const [other, , own] = await twoKindsOfBlock(server, 'PART');

  await open('calls/C-PART/work-list?block=PART2');

  await sees(page.getByRole('heading', { level: 1 }), 'block PART2');
  assert.match(await page.locator('.figures').first().textContent(), /^Boxes to load1/);
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Save CSV')]);
  const file = await text(await download.createReadStream());
  assert.deepEqual([file.includes(own), file.includes(other)], [true, false]);
});

test('a ticket marks dangerous goods, and a search finds the box on its truck', async ({ page, server, open }) => {
  await blockWithCall(server, 'DG', { layout: { confirm_jobs: true } });
  const number = nextNumber();
  const { id } = await server.api('POST', '/arrivals', { call: 'C-DG', booking: 'NEAR', containers: [{ number, imo_class: '3' }] });

  await open(`gate?arrival=${id}`);
  await sees(page.locator('.placement'), /^Dangerous goods$/);
  await open(`search?q=${number}`);

  assert.deepEqual((await rowsOf(page, 'Boxes on trucks'))[0].slice(0, 2), [number, 'Crane DG']);
});

test('a box shows its pending gate-out, and what each change was', async ({ page, server, open }) => {
  await blockWithCall(server, 'PAST', { layout: { confirm_jobs: true } });
  const [box] = await stand(server, 'PAST', onGround(1));
  await open(`containers/${box}`);

  await server.api('PATCH', `/containers/${box}`, { weight_kg: 9000 });
  await server.api('POST', `/containers/${box}/gate-out`);

  await sees(page, 'Weight: 7.0 t → 9.0 t');
  await sees(page, 'for its gate-out');
});

test('a refusal is in the words of its form', async ({ page, server, open, allow }) => {
  allow(/status of 422/);
  await blockWithCall(server, 'WORDS', { layout: { bay_numbers: 'odd_even' } });
  await open('blocks/WORDS');
  await press(page, 'Edit block');

  await fill(page, { 'Closed bays': 'far end' });
  await press(page, 'Save block');

  assert.equal(await errorBeside(page, 'Closed bays'), '"far" is not a whole number from 0; correct it.');
});

test('a truck elsewhere makes a page ask for nothing but the events', async ({ page, server, open }) => {
  for (const block of ['HERE', 'AWAY']) await blockWithCall(server, block);
  await page.clock.setFixedTime(Date.now());
  await open('calls/C-HERE');
  await sees(page, 'Rehandles');
  const asked = new Set();
  page.on('request', (request) => asked.add(new URL(request.url()).pathname));
  const heard = page.waitForResponse(async (response) => (await response.text()).includes('container.arrived'));

  await arrive(server, 'AWAY', 'NEAR');

  await heard;
  await page.waitForRequest('**/events?*');
  assert.deepEqual([...asked], ['/events']);
});
