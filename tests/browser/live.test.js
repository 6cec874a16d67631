import assert from 'node:assert/strict';

import { field, fill, panel, press, sees } from './browser.js';
import { suite } from './suite.js';
import { arrive, blockWithCall, stand } from './yard.js';

const test = suite();

test('an update keeps the selection, the focus and the scroll', async ({ page, server, open }) => {
  await blockWithCall(server, 'LONG', { layout: { bays: 50, rows: 6, tiers: 5 } });
  const [chosen] = await stand(server, 'LONG', [{ bay: 40, row: 5, tier: 1 }]);
  await page.setViewportSize({ width: 1024, height: 600 });
  await open('blocks/LONG');
  await page.getByTitle(chosen).click();
  await sees(panel(page, chosen), 'Why here');
  const focused = await page.evaluateHandle(() => document.activeElement);
  const scroll = () => page.evaluate(() => [document.querySelector('.scroller').scrollLeft, scrollY]);
  const before = await scroll();
  assert.ok(before.every((distance) => distance > 0));

  const { container } = await arrive(server, 'LONG', 'FAR');
  await page.getByTitle(container).waitFor();

  assert.deepEqual(await scroll(), before);
  assert.ok(await focused.evaluate((element) => element.matches('.stack:focus')));
  assert.match(await page.locator('.above .selected').getAttribute('title'), new RegExp(chosen));
});

test('the focus stays in place when its stack becomes part of a long one', async ({ page, server, open }) => {
  await blockWithCall(server, 'JOIN', { call: { bookings: [] } });
  await open('blocks/JOIN');
  await page.getByRole('button', { name: 'Bay 04, row 02:' }).click();

  const [long] = await stand(server, 'JOIN', [{ bay: 3, row: 2, tier: 1, length_ft: 40 }]);
  await page.getByTitle(long).waitFor();

  assert.match(await page.locator(':focus').ariaSnapshot(), /Bay 03, row 02: 1 standing/);
});

test('an update leaves a half-filled form alone', async ({ page, server, open }) => {
  await blockWithCall(server, 'FORM');
  await open('gate');
  await field(page, 'Call').selectOption('C-FORM');
  await fill(page, { Booking: 'NE' });

  await blockWithCall(server, 'EARLY', { call: { departs_at: '2030-01-01T00:00:00Z' } });
  await sees(page, (await arrive(server, 'FORM', 'FAR')).container);
  await page.keyboard.type('AR');

  assert.equal(await field(page, 'Booking').inputValue(), 'NEAR');
  assert.equal(await field(page, 'Call').inputValue(), 'C-FORM');
});

test('with nothing chosen, the block follows the crane', async ({ page, server, open }) => {
  await blockWithCall(server, 'WALL');
  await open('blocks/WALL?bay=8');
  await press(page, 'Follow the latest box');

  const { container, reason, bay } = await arrive(server, 'WALL', 'NEAR');

  await sees(panel(page, container), reason);
  await sees(page, `Crane at bay 0${bay}. Last route 01 → 0${bay}`);
});

test('it says so while the service is away, and catches up afterwards', async ({ page, server, open, allow }) => {
  allow(/net::ERR_|status of 503/);
  await blockWithCall(server, 'AWAY');
  await open('blocks/AWAY');
  await sees(page, 'From above');

  await server.stop();
  await sees(page.getByRole('alert'), 'This is the yard as it was at');
  assert.equal(await page.locator('.pulse').textContent(), 'Not live');
  assert.equal(await page.locator('.above .planned').count(), 10);
  await server.resume();

  await page.getByTitle((await arrive(server, 'AWAY', 'NEAR')).container).waitFor();
  assert.equal(await page.locator('.pulse').textContent(), 'Live');
  assert.equal(await page.getByRole('alert').textContent(), '');
});
