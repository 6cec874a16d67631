import assert from 'node:assert/strict';

import { assertAccessible, errorBeside, fill, press, sees } from './browser.js';
import { suite } from './suite.js';
import { arrive, blockWithCall } from './yard.js';

const test = suite({
  async setUp(server) {
    server.key = await server.createKey('root', 'admin');
    await blockWithCall(server, 'A1');
    await arrive(server, 'A1', 'NEAR');
  },
});

async function signIn(page, server, name, role) {
  await fill(page, { Key: (await server.api('POST', '/keys', { name, role })).secret });
  await press(page, 'Sign in');
  await sees(page, `${name} (${role})`);
}

test('a wrong key is refused beside its field, and a right one opens the view asked for', async (context) => {
  const { page, server, open, allow } = context;
  allow(/status of 401/);
  await open('blocks/A1');

  await fill(page, { Key: 'wrong' });
  await press(page, 'Sign in');
  assert.match(await errorBeside(page, 'Key'), /unknown or revoked/);
  await assertAccessible(page);
  await signIn(page, server, 'wall', 'viewer');
  await page.reload();

  await sees(page, 'From above');
  assert.equal(await page.evaluate(() => localStorage.length), 0);
});

const GATE_ACTIONS = ['Correct position', 'Gate out', 'Get slot'];
const PLANNER_ACTIONS = ['New block', 'Close bay', 'Reweigh or correct', 'Add booking', 'Cancel call', 'Start loading'];
const VIEWS = {
  '': 'Warnings', 'blocks/A1': 'From above', gate: 'Latest arrivals', 'calls/C-A1': 'Expected next',
  'calls/C-A1/work-list': 'Boxes to load',
};

for (const [role, expected] of Object.entries({
  viewer: [], gate: GATE_ACTIONS, planner: [...GATE_ACTIONS, ...PLANNER_ACTIONS],
})) {
  test(`a ${role} key is offered only what it may do`, async ({ page, server, open, allow }) => {
    allow(/status of 401/);
    await open();
    await signIn(page, server, `a ${role}`, role);

    const offered = [];
    for (const [address, landmark] of Object.entries(VIEWS)) {
      await open(address);
      await sees(page, landmark);
      offered.push(...(await page.locator('main .button').allTextContents()));
    }

    assert.deepEqual([...GATE_ACTIONS, ...PLANNER_ACTIONS].filter((action) => offered.includes(action)), expected);
  });
}

test('a dialog does not pass to the next user', async ({ page, server, open, allow }) => {
  allow(/status of 401/);
  await open();
  await signIn(page, server, 'early shift', 'planner');
  await press(page, 'New block');
  await server.api('DELETE', '/keys/early%20shift');

  await signIn(page, server, 'late shift', 'planner');

  await sees(page, 'Warnings');
  assert.equal(await page.getByRole('dialog').count(), 0);
});

test('revoking its key takes the yard off an open screen', async ({ page, server, open, allow }) => {
  allow(/status of 401/);
  await open('blocks/A1');
  await signIn(page, server, 'lost', 'viewer');

  await server.api('DELETE', '/keys/lost');

  await sees(page, 'no longer accepted');
  assert.equal(await page.locator('.above').count(), 0);
});
