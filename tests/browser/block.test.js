import assert from 'node:assert/strict';

import { fill, follow, panel, press, rowsOf, sees } from './browser.js';
import { suite } from './suite.js';
import { arrive, blockWithCall, BOOKINGS, stand } from './yard.js';

let buried, blocking, long;

const test = suite({
  async setUp(server) {
    await blockWithCall(server, 'A1', { layout: { reefer_bays: [7, 8] } });
    [buried, blocking, long] = await stand(server, 'A1', [
      { bay: 1, row: 1, tier: 1, port: 'NLRTM' },
      { bay: 1, row: 1, tier: 2 },
      { bay: 3, row: 1, tier: 1, length_ft: 40, weight_kg: 21000 },
    ]);
  },
});

const stack = (page, bay, row) => page.getByRole('button', { name: `Bay 0${bay}, row 0${row}:` });

test('standing, planned, long and blocking boxes differ by more than colour', async ({ page, open }) => {
  await open('blocks/A1');
  await sees(page, 'Reefer plugs');
  const boxes = (kind) => page.locator(`.above .box.${kind}`);
  const border = (kind) => boxes(kind).first().evaluate((box) => getComputedStyle(box).borderStyle);

  assert.deepEqual(await boxes('standing').allTextContents(), ['RTM', 'SIN', 'SIN']);
  assert.equal(await boxes('planned').count(), 10);
  assert.deepEqual([await border('standing'), await border('planned')], ['solid', 'dashed']);
  assert.match(await boxes('blocking').getAttribute('title'), new RegExp(blocking));
  assert.equal(await boxes('blocking').evaluate((box) => getComputedStyle(box, '::before').content), '"!"');
  const [short, wide] = [await stack(page, 1, 1).boundingBox(), await stack(page, 3, 1).boundingBox()];
  assert.equal(Math.round(wide.width / short.width), 2);
});

test('a stack is drawn from the ground up', async ({ page, open }) => {
  await open('blocks/A1?plan=off');

  const cell = await stack(page, 1, 1).boundingBox();
  const [low, high] = [await page.getByTitle(buried).boundingBox(), await page.getByTitle(blocking).boundingBox()];

  assert.ok(high.y < low.y);
  assert.ok(cell.y + cell.height - (low.y + low.height) < low.height / 4);
});

test('the address holds the colours and the selection', async ({ page, open }) => {
  await open('blocks/A1');
  await press(page, 'Weight class');
  await press(page, 'Show plan');
  await page.getByTitle(long).click();

  await page.reload();

  await sees(panel(page, long), 'A1-03-01-1');
  await sees(page, 'Over 10 t');
  assert.deepEqual(await page.locator('.above .box').allTextContents(), ['W1', 'W1', 'W2']);
});

test('names that begin alike get different codes', async ({ page, server, open }) => {
  const bookings = BOOKINGS.map((booking, index) => ({ ...booking, customer: `Alder ${index}` }));
  await blockWithCall(server, 'CODES', { call: { bookings } });
  for (const { reference } of bookings) await arrive(server, 'CODES', reference);

  await open('blocks/CODES?colour=customer');
  await sees(page, 'Alder 1');

  assert.equal(new Set(await page.locator('.above .box.standing').allTextContents()).size, 2);
});

test('the keyboard reaches a buried box, and steps over a long one', async ({ page, open }) => {
  await open('blocks/A1?bay=5&row=1&plan=off');
  await stack(page, 5, 1).focus();

  await page.keyboard.press('ArrowLeft');
  await sees(page, long);
  await page.keyboard.press('ArrowLeft');
  await page.keyboard.press('ArrowLeft');
  await sees(panel(page, blocking), 'Out of order');
  for (const key of ['Tab', 'Tab', 'Tab', 'Tab', 'ArrowDown']) await page.keyboard.press(key);

  await sees(panel(page, buried), 'A1-01-01-1');
  assert.match(await page.locator(':focus').ariaSnapshot(), new RegExp(buried));
});

test('a search for a truck leads to its box, and why it is there', async ({ page, server, open }) => {
  await blockWithCall(server, 'FIND');
  const sought = await arrive(server, 'FIND', 'FAR', 'HH-AB 123');
  await arrive(server, 'FIND', 'NEAR', 'HH-XY 9');
  await open();
  await sees(page, 'Latest arrivals');

  await page.keyboard.press('/');
  await page.keyboard.type('hhab123\n');
  assert.deepEqual((await rowsOf(page, 'Boxes found')).map(([number]) => number), [sought.container]);
  await follow(page, sought.container);

  await sees(panel(page, sought.container), sought.reason);
});

test('closing a bay moves the plan out of it, and keeps the other settings', async ({ page, server, open }) => {
  await blockWithCall(server, 'SHUT', { layout: { digging_slots: 1 } });
  const [{ bay }] = (await server.api('GET', '/blocks/SHUT/plan')).slots;
  await open(`blocks/SHUT?bay=${bay}`);

  await press(page, 'Close bay');
  await sees(page, 'Open bay');

  assert.match(await stack(page, bay, 1).ariaSnapshot(), /0 planned, closed/);
  const { closed_bays, digging_slots, strategy } = await server.api('GET', '/blocks/SHUT');
  assert.deepEqual([closed_bays, digging_slots, strategy], [[bay], 1, 'category']);
});

test('bookings that will not fit are a warning', async ({ page, server, open }) => {
  await blockWithCall(server, 'TINY', { layout: { bays: 1 } });

  await open();
  await sees(panel(page, 'Warnings'), '4 booked boxes do not fit the block');
  await follow(page, 'Block TINY');

  await sees(page, 'No room for 4 boxes of 40 ft from booking FAR');
});

test('a new block cannot overwrite one of the same name', async ({ page, server, open }) => {
  await open();
  await press(page, 'New block');
  await fill(page, { Name: 'A1' });

  await press(page, 'Create block');

  await sees(page, 'Block A1 exists');
  assert.equal((await server.api('GET', '/blocks/A1')).bays, 8);
});

test('an unknown block is explained without the API’s routes', async ({ page, open, allow }) => {
  allow(/status of 404/);

  await open('blocks/Z9');

  await sees(page, /no block.*Z9/i);
  assert.doesNotMatch(await page.locator('main').innerText(), /PUT|GET|\/blocks/);
});

test('stock comes on top of what a call has booked', async ({ page, server, open }) => {
  await blockWithCall(server, 'MORE', { call: { bookings: [{ ...BOOKINGS[0], count: 1 }] } });
  await stand(server, 'MORE', [1, 2].map((row) => ({ bay: 1, row, tier: 1 })));

  await open();
  await sees(panel(page, 'Calls').getByRole('row', { name: 'MORE' }), '2 of 3');
  await panel(page, 'Calls').getByRole('row', { name: 'MORE' }).getByRole('link').click();

  await sees(page, 'and 1 to come');
});

test('a box that is still on its truck leads to its crane', async ({ page, server, open }) => {
  await blockWithCall(server, 'WAIT', { layout: { confirm_jobs: true } });
  const { container } = await arrive(server, 'WAIT', 'FAR');

  await open(`containers/${container}`);
  await sees(page, 'waiting for the crane of block WAIT');
  await follow(page, 'Crane screen');

  await sees(page, 'Crane WAIT');
});
