// What was typed or pointed at is what is recorded.

import assert from 'node:assert/strict';

import { errorBeside, field, fill, press, sees } from './browser.js';
import { doubleTap, settled } from './network.js';
import { suite } from './suite.js';
import { blockWithCall, stand } from './yard.js';

const test = suite();

const labelOf = async (server, number) => (await server.api('GET', `/containers/${number}`)).in_yard.label;
const stackOf = (bay, height) => Array.from({ length: height }, (_, below) => ({ bay, row: 1, tier: below + 1 }));

test('a box swaps with the one that it was dropped on', async ({ page, server, open }) => {
  await blockWithCall(server, 'SWAP');
  const [own, , aimed] = await stand(server, 'SWAP', [...stackOf(1, 1), ...stackOf(3, 3)]);
  await open('blocks/SWAP?plan=off');

  await page.getByTitle(own).dragTo(page.getByTitle(aimed));
  await field(page, 'The box recorded there has this one’s slot').check();
  await press(page, 'Record position');

  await sees(page, 'is now at');
  assert.deepEqual([await labelOf(server, own), await labelOf(server, aimed)], ['SWAP-03-01-2', 'SWAP-01-01-1']);
});

test('a position that is recorded unchanged stays as it is', async ({ page, server, open }) => {
  await blockWithCall(server, 'SAME');
  const [ground] = await stand(server, 'SAME', stackOf(1, 3));
  await open(`containers/${ground}`);

  await press(page, 'Correct position');
  await press(page, 'Record position');

  await sees(page, `${ground} is now at SAME-01-01-1`);
});

test('a short box is not taken at a long box’s bay number', async ({ page, server, open }) => {
  await blockWithCall(server, 'EVEN', { layout: { bay_numbers: 'odd_even' } });
  const [box] = await stand(server, 'EVEN', stackOf(1, 1));
  await open(`containers/${box}`);
  await press(page, 'Correct position');

  await fill(page.getByRole('dialog'), { Bay: '04' });
  await press(page, 'Record position');

  assert.match(await errorBeside(page, 'Bay'), /Bay 04 is for long boxes/);
});

test('ports may be parted by spaces, and limits in tonnes are refused', async ({ page, server, open }) => {
  await blockWithCall(server, 'PORTS');
  await open('calls/C-PORTS');
  await press(page, 'Edit call');
  await fill(page, { Ports: 'SGSIN NLRTM DEHAM', 'Weight class limits (kg)': '8, 16' });
  await press(page, 'Save call');
  assert.match(await errorBeside(page, 'Weight class limits (kg)'), /give kilograms/);

  await fill(page, { 'Weight class limits (kg)': '8000, 16000' });
  await press(page, 'Save call');

  await sees(page, 'SGSIN → NLRTM → DEHAM');
});

test('a block is told that it has no plugs, and takes no more boxes', async ({ page, server, open }) => {
  await blockWithCall(server, 'NONE');
  await open('blocks/NONE');
  await press(page, 'Edit block');

  await fill(page, { 'Reefer bays': 'none' });
  await field(page, 'It takes new boxes').uncheck();
  await press(page, 'Save block');

  await sees(page, 'takes no new boxes');
  assert.deepEqual((await server.api('GET', '/blocks/NONE')).reefer_bays, []);
});

test('a double tap pauses a loading, and does not resume it', async ({ page, server, open }) => {
  await blockWithCall(server, 'TAPS', { layout: { confirm_jobs: true } });
  await stand(server, 'TAPS', stackOf(1, 1));
  await server.api('POST', '/calls/C-TAPS/load-out', {});
  await open('calls/C-TAPS/work-list');
  await sees(page, 'Progress');
  // However slow the machine is, the taps are as one.
  await page.clock.setFixedTime(Date.now());

  await doubleTap(page, 'Pause', () => sees(page, 'Resume'));

  await settled(page);
  assert.equal((await server.api('GET', '/calls/C-TAPS')).loading.paused, true);
});

test('a no-show is taken back', async ({ page, server, open }) => {
  await blockWithCall(server, 'BACK');
  await server.api('POST', '/calls/C-BACK/bookings/FAR/no-show');
  await open('calls/C-BACK');

  await press(page, 'Expect again FAR');

  await sees(page, 'is expected again');
  assert.equal((await server.api('GET', '/calls/C-BACK')).due, 10);
});
