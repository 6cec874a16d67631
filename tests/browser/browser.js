// Headless Chromium, and the checks that every page must pass.

import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

import axe from 'axe-core';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
/** These keep the browser from calling anything but the page. */
const FLAGS = [
  '--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking',
  '--disable-component-update', '--disable-sync',
];

export function launch() {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  assert.ok(executablePath, 'install Chromium, or set CHROMIUM to its path');
  return chromium.launch({ executablePath, args: FLAGS });
}

/** Waits until an element shows some text, or matches a pattern. */
export const sees = (scope, text) => scope.getByText(text).filter({ visible: true }).first().waitFor();

export const press = (scope, name) => scope.getByRole('button', { name, exact: true }).click();

export const follow = (scope, name) => scope.getByRole('link', { name, exact: true }).first().click();

export const field = (scope, label) => scope.getByLabel(label, { exact: true });

export async function fill(scope, values) {
  for (const [label, value] of Object.entries(values)) await field(scope, label).fill(value);
}

export const panel = (page, title) =>
  page.locator('.panel', { has: page.getByRole('heading', { name: title, exact: true }) });

/** The text of the error beside a field, once there is one. */
export function errorBeside(page, label) {
  return page.locator('.field', { has: field(page, label) }).locator('.error').textContent();
}

/** The cells of a table, row by row. */
export async function rowsOf(page, label) {
  const rows = page.getByRole('group', { name: label, exact: true }).locator('tbody tr');
  await rows.first().waitFor();
  return rows.evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent.trim())));
}

export async function assertAccessible(page) {
  // Evaluated through the debugger, since the page's policy refuses an added script.
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'], preload: false }));
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  const findings = serious.map(({ id, nodes: [first] }) => `${id}: ${first.html} ${first.failureSummary}`);
  assert.deepEqual(findings, []);
}
