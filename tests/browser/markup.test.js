import assert from 'node:assert/strict';

import { sees } from './browser.js';
import { suite } from './suite.js';
import { arrive, blockWithCall, BOOKINGS } from './yard.js';

const test = suite();

const MARKUP = '<img src=x onerror=alert(1)><b>&amp;"';
/** Also holds what an address treats specially. */
const BLOCK = '<b>#?%&';

test('markup in names stays text in every view', async ({ page, server, open }) => {
  const bookings = [{ ...BOOKINGS[0], reference: MARKUP, customer: MARKUP }];
  await blockWithCall(server, BLOCK, { call: { vessel: MARKUP, bookings } });
  const { container } = await arrive(server, BLOCK, MARKUP, MARKUP);
  const [block, call] = [BLOCK, `C-${BLOCK}`].map(encodeURIComponent);

  for (const address of [
    '', `blocks/${block}?colour=customer`, `calls/${call}`, `calls/${call}/work-list`, 'gate',
    `containers/${container}`, `search?q=${encodeURIComponent(MARKUP)}`,
  ]) {
    await open(address);
    await sees(page.locator('main'), MARKUP);
    assert.equal(await page.locator('main img, b').count(), 0, address);
  }
});

test('the page is served under a policy that stops an inline script', async ({ page, open, allow }) => {
  allow(/Content Security Policy/);
  await open();

  const hasRun = await page.evaluate(() => {
    document.head.append(Object.assign(document.createElement('script'), { textContent: 'window.hasRun = true' }));
    return 'hasRun' in window;
  });

  assert.equal(hasRun, false);
});
