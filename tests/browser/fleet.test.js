// Named cranes: their screens, and a controller who moves them.

import assert from 'node:assert/strict';

import { assertAccessible, field, fill, follow, press, rowsOf, sees } from './browser.js';
import { suite } from './suite.js';
import { blockWithCall, stand } from './yard.js';

const test = suite();

const SHARED = { bays: 12, confirm_jobs: true, own_crane: false, crane_gap_bays: 3 };

test('a controller adds a crane, moves it to another block and marks it down, and the map shows it', async ({ page, server, open }) => {
  for (const block of ['P', 'Q']) await blockWithCall(server, block, { layout: SHARED });
  await open('blocks/P');
  await press(page, 'New crane');
  await fill(page.getByRole('dialog'), { Name: 'RTG1', Bay: '05' });
  await press(page, 'Add crane');
  await sees(page, 'Crane RTG1 at bay 05');
  await assertAccessible(page);

  await open('');
  await press(page, 'Move crane RTG1');
  await field(page.getByRole('dialog'), 'Block').selectOption('Q');
  await page.getByRole('dialog').getByRole('button', { name: 'Move crane' }).click();
  await sees(page, 'Crane RTG1 is in block Q');
  await press(page, 'Mark down crane RTG1');

  await sees(page.getByRole('list', { name: 'Blocks' }), 'RTG1 down');
  assert.deepEqual((await rowsOf(page, 'Cranes'))[0].slice(0, 2), ['RTG1 Down', 'Q']);
  await assertAccessible(page);
});

test('a move is refused if a colleague has sent the crane elsewhere meanwhile', async ({ page, server, open }) => {
  for (const block of ['S', 'T', 'U']) await blockWithCall(server, block, { layout: SHARED });
  await server.api('PUT', '/cranes/RTG2', { block: 'S' });
  await open('blocks/S');
  await press(page, 'Move crane RTG2');
  await field(page.getByRole('dialog'), 'Block').selectOption('T');

  await server.api('PUT', '/cranes/RTG2', { block: 'U' });
  await page.getByRole('dialog').getByRole('button', { name: 'Move crane' }).click();

  await sees(page, 'omebody has changed this');
  assert.equal((await server.api('GET', '/cranes/RTG2')).block, 'U');
});

test('one driver makes way, and the other’s screen then gives the job', async ({ page, server, open }) => {
  await blockWithCall(server, 'W', { layout: SHARED });
  const [box] = await stand(server, 'W', [{ bay: 7, row: 1, tier: 1 }]);
  for (const [name, bay] of [['LEFT', 5], ['RIGHT', 8]]) await server.api('PUT', `/cranes/${name}`, { block: 'W', bay });
  await server.api('POST', '/calls/C-W/load-out', {});
  await open('cranes/RIGHT');
  await sees(page, 'waits for crane');

  await open('blocks/W/crane');
  await follow(page, 'LEFT');
  await sees(page, 'bay 4');
  await assertAccessible(page);
  await press(page, 'Start');
  await sees(page, 'Make way · in hand');
  await press(page, 'Done');
  await sees(page, 'No job can be done now');

  await open('cranes/RIGHT');
  await sees(page.locator('.job-box'), box);
  await press(page, 'Start');
  await sees(page, 'in hand');
  await server.api('PUT', '/cranes/RIGHT', {});
  await sees(page, 'It is out of the yard');
});
