// Gives a test file one server and one browser, and each test a fresh tab that must log no errors.

import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';

import { launch } from './browser.js';
import { Server } from './server.js';

/** Only a bound on a test that has already failed. Nothing is timed. */
const PATIENCE_MS = 30_000;

export function suite({ flags = [], setUp } = {}) {
  let server, browser;
  before(async () => {
    browser = await launch();
    server = await Server.start(...flags);
    await setUp?.(server);
  });
  after(() => Promise.all([browser?.close(), server?.remove()]));

  /** The body gets `allow(pattern)`, for the lines that Chromium itself logs of each refusal that the test provokes. */
  return (name, body) => test(name, async (t) => {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, timezoneId: 'UTC' });
    t.after(() => page.close());
    page.setDefaultTimeout(PATIENCE_MS);
    const [errors, allowed] = [[], []];
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    page.on('pageerror', (error) => errors.push(error.stack));
    page.on('request', (request) => request.url().includes(server.url) || errors.push(`fetched ${request.url()}`));
    const open = (address = '') => page.goto(`${server.url}/#/${address}`);

    try {
      await body({ page, server, open, allow: (pattern) => allowed.push(pattern) });
    } catch (cause) {
      const shown = (await page.locator('body').innerText()).replace(/\s+/g, ' ').slice(0, 1000);
      throw new Error(`${cause.message}\nThe page shows: ${shown}\nIt logged: ${errors.join('\n')}`, { cause });
    }

    assert.deepEqual(errors.filter((error) => !allowed.some((pattern) => pattern.test(error))), []);
  });
}
