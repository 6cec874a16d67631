import assert from 'node:assert/strict';

import { assertAccessible, errorBeside, field, fill, follow, panel, press, rowsOf, sees } from './browser.js';
import { suite } from './suite.js';
import { nextNumber, textFile } from './yard.js';

const test = suite();

const inHours = (hours) => new Date(Date.now() + hours * 3_600_000).toISOString();

/** Block `id`, where the first box lies under the second, and the third shares the first one's bill. */
async function stacked(server, id, layout) {
  await server.api('PUT', `/blocks/${id}`, { bays: 1, rows: 3, tiers: 3, costs: { idle_weight: 0.2 }, ...layout });
  const containers = [[1, 1, 'ONE'], [1, 2, 'TWO'], [2, 1, 'ONE']].map(([row, tier, bill]) =>
    ({ number: nextNumber(), length_ft: 20, bay: 1, row, tier, bill: `${id}-${bill}`, in_at: inHours(-1) }));
  await server.api('POST', `/blocks/${id}/stock`, { containers });
  return containers.map((box) => box.number);
}

test('a ship that only discharges gets its blocks, its list from a file, and a slot for each box', async ({ page, server, open }) => {
  const [first, second] = [nextNumber(), nextNumber()];
  for (const id of ['D1', 'D2']) await server.api('PUT', `/blocks/${id}`, { bays: 4, rows: 3, tiers: 3 });
  await open();
  await press(page, 'New call');
  await fill(page, { Call: 'IN', Vessel: 'INBOUND', Voyage: '7E', Departs: '2030-03-09T18:00' });
  await press(page, 'Create call');
  await sees(page, 'chosen by the service');

  await follow(page, 'Import the list');
  await field(page, 'Drop a file here, or choose one')
    .setInputFiles(textFile('list.csv', ['Container,ISO,B/L', `${first},45G1,<b>BL1</b>`, `${second},45G1,BL2`]));
  await press(page, 'Apply');
  await follow(page, 'See the result');
  await sees(page, '<b>BL1</b>');
  await fill(page, { 'Container number': first });
  await press(page, 'Get slot');

  await sees(page, '50% of 2 listed');
  await sees(panel(page, 'Slot'), (await server.api('GET', `/containers/${first}`)).in_yard.label);
  assert.deepEqual((await rowsOf(page, 'Still aboard')).map((row) => row[0]), [second]);
  await assertAccessible(page);
});

test('a clerk previews a pick-up, gives a bill its easiest box, and withdraws that', async ({ page, server, open }) => {
  const [buried, above, free] = await stacked(server, 'P');
  await open('gate');
  await follow(page, 'Pick-ups');
  await fill(page, { Bill: 'P-ONE' });
  await fill(page, { 'Container number': buried });
  await press(page, 'Preview only');
  await sees(page, `The crane first moves 1 box: ${above}`);

  await fill(page, { 'Container number': '' });
  await press(page, 'Get box');

  await sees(page, 'Nothing stands on it.');
  assert.equal((await server.api('GET', `/containers/${free}`)).in_yard, null);
  await assertAccessible(page);
  await press(page, 'Withdraw');
  await press(page, 'Withdraw pick-up');
  await sees(page, 'The pick-up is withdrawn');
  assert.equal((await server.api('GET', '/blocks/P/state')).containers.length, 3);
});

test('a clerk asks for an empty by its line and type', async ({ page, server, open }) => {
  await stacked(server, 'E');
  const containers = [['EMTU0000010', '22G1'], ['EMTU0000026', '22U1']].map(([number, size_type]) => ({ number, size_type, empty: true, line: 'MSC' }));
  await server.api('POST', '/discharges', { containers });
  await open('gate/pickups');

  await fill(page, { Line: 'MSC', 'Type of empty': '20OT' });
  await press(page, 'Get box');

  await sees(page, 'EMTU0000026');
  assert.equal((await server.api('GET', '/containers/EMTU0000026')).in_yard, null);
});

test('a hold that a planner sets stops the truck, beside its field, until it is lifted', async ({ page, server, open, allow }) => {
  allow(/409/);
  const [, , free] = await stacked(server, 'H');
  await open(`containers/${free}`);
  await press(page, 'Hold');
  await fill(page, { 'Held by': 'customs' });
  await press(page, 'Set hold');
  await sees(page, 'Holds: customs');

  await follow(page, 'Pick up');
  await press(page, 'Get box');

  assert.match(await errorBeside(page, 'Container number'), /is held \("customs"\)/);
  await open(`containers/${free}`);
  await press(page, 'Lift hold');
  await press(page.getByRole('dialog'), 'Lift hold');
  await sees(page, 'Holds: none');
});

test('a block shows its imports by when they should leave, and restacks for them', async ({ page, server, open }) => {
  const [buried, above] = await stacked(server, 'L');
  await server.api('POST', '/appointments', { container: above, from: inHours(70), until: inHours(71) });
  await open('blocks/L');
  await sees(page, 'Next to leave by truck');

  await server.api('POST', '/appointments', { container: buried, from: inHours(3), until: inHours(4) });

  await sees(page, 'Within 6 hours');
  const [[box, , , expected, , boxesAbove]] = await rowsOf(page, 'Next to leave');
  assert.deepEqual([box, expected.endsWith('by its appointment'), boxesAbove], [buried, true, '1']);
  await assertAccessible(page);
  await press(page, 'Preview restack');
  await press(page, 'Restack');
  await sees(page, 'The restack is issued, with 1 move');
});

test('the crane’s screen names the truck and the bill of a pick-up', async ({ page, server, open }) => {
  const [, , free] = await stacked(server, 'C', { confirm_jobs: true });
  await open('blocks/C/crane');
  await sees(page, 'No job can be done now');

  await server.api('POST', '/pickups', { bill: 'C-ONE', truck: 'HH-7' });

  for (const words of ['Deliver', free, 'Truck HH-7', 'bill C-ONE']) await sees(page, words);
});
