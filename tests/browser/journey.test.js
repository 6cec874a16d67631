// A whole shift, done only as a controller and a crane driver would do it: no test here calls the API.

import assert from 'node:assert/strict';

import { assertAccessible, errorBeside, field, fill, follow, panel, press, rowsOf, sees } from './browser.js';
import { suite } from './suite.js';
import { nextNumber, textFile } from './yard.js';

const test = suite();

async function createBlock(page) {
  await press(page, 'Create a block');
  await fill(page, { Name: 'A1', Bays: '6', Rows: '99', Tiers: '3', 'Reefer bays': '5-6' });
  await field(page, 'Crane').selectOption('tyres');
  await field(page, 'The crane confirms each job').check();
  await press(page, 'Create block');
  assert.match(await errorBeside(page, 'Rows'), /16/);
  await assertAccessible(page);
  await fill(page, { Rows: '3' });
  await press(page, 'Create block');
}

async function createCall(page, opener, id, day) {
  await press(page, opener);
  await fill(page, { Call: id, Vessel: `VESSEL ${id}`, Voyage: id, Departs: `2030-03-${day}T18:00`, Ports: 'SGSIN, NLRTM' });
  await press(page, 'Create call');
  await sees(page, `Call ${id} is created`);
}

async function importFile(page, link, lines) {
  await follow(page, link);
  await page.locator('[type=file]').setInputFiles(textFile('list.csv', lines));
  await press(page, 'Apply');
  await follow(page, 'See the result');
}

async function gateIn(page, booking, number) {
  await fill(page, { Booking: booking, 'Container number': number });
  await press(page, 'Get slot');
  await sees(page.locator('.ticket'), number);
}

async function openBox(page, number) {
  await page.getByRole('searchbox').first().fill(number);
  await page.keyboard.press('Enter');
  await sees(page, `Search for “${number}”`);
  await follow(page, number);
  return panel(page, number);
}

async function recordAt(page, number, bay, row) {
  await press(await openBox(page, number), 'Correct position');
  await fill(page.getByRole('dialog'), { Bay: bay, Row: row });
  await press(page, 'Record position');
  await sees(page, `${number} is now at A1-${bay}-${row}`);
}

/** Confirms so many jobs at the crane's screen, and gives what each said. */
async function drive(page, count) {
  const jobs = [];
  for (let left = count; left > 0; left--) {
    await sees(page, new RegExp(`^${left} open job`));
    jobs.push([await page.locator('.job h2').textContent(), await page.locator('.job-box').textContent()]);
    await press(page, 'Start');
    await press(page, 'Done');
  }
  await sees(page, 'No job can be done now');
  return jobs;
}

test('an empty installation leads through a whole shift', async ({ page, open, allow }) => {
  allow(/status of 422/);
  const [far, near, rolled] = [nextNumber(), nextNumber(), nextNumber()];
  await open();
  await sees(page, 'First steps');
  await assertAccessible(page);

  await createBlock(page);
  await createCall(page, 'Create a call', 'TV-2', 16);
  await follow(page, 'Overview');
  await createCall(page, 'New call', 'TV-1', '09');
  await importFile(page, 'Import bookings', [
    'Booking,Customer,POD,Size,Weight (kg),Qty',
    'NEAR,Alder Timber,SGSIN,20,7000,2',
    'FAR,Birch Paper,NLRTM,20,21000,1',
  ]);
  await sees(page, 'of 3 booked');

  await follow(page, 'Gate');
  for (const [booking, number] of [['FAR', far], ['NEAR', near], ['NEAR', rolled]]) await gateIn(page, booking, number);
  await open('blocks/A1/crane');
  await sees(page, '3 open jobs');
  await assertAccessible(page);
  await press(page, 'Start');
  await press(page, 'It went elsewhere');
  await fill(page.getByRole('dialog'), { Bay: '06', Row: '03' });
  await press(page, 'Done, at this slot');
  assert.deepEqual((await drive(page, 2)).map(([verb]) => verb), ['Receive', 'Receive']);

  // The near port's box turns out to stand on the far port's, which loads first.
  await recordAt(page, far, '05', '01');
  await recordAt(page, near, '05', '01');
  await sees(panel(page, near), 'Out of order');
  await press(await openBox(page, rolled), 'Roll');
  await press(page, 'Roll box');
  await sees(page, `${rolled} is rolled to TV-2`);

  await follow(page, 'TV-1');
  await follow(page, 'Loading');
  await importFile(page, 'Upload stow plan', ['Step,POD', '1,NLRTM', '2,SGSIN']);
  await sees(page, '2 slots in 2 steps');
  const moves = (await rowsOf(page, 'Moves')).map(([, kind, number]) => [kind, number]);
  assert.deepEqual(moves, [['Relocate', near], ['Load', far], ['Load', near]]);
  await press(page, 'Preview restack');
  await sees(page, 'Saved at loading');
  await assertAccessible(page);
  await press(page, 'Restack');
  await sees(page, 'The restack is issued, with 1 move');
  await open('blocks/A1/crane');
  assert.deepEqual(await drive(page, 1), [['Move aside', near]]);

  await follow(page, 'TV-1');
  await follow(page, 'Loading');
  await press(page, 'Start loading');
  await press(page, 'Send jobs to the cranes');
  await sees(page, '0 of 2 aboard');
  await assertAccessible(page);
  await follow(page, 'Crane A1, 2 jobs');
  assert.deepEqual(await drive(page, 2), [['Load', far], ['Load', near]]);

  await follow(page, 'Overview');
  await sees(page, 'Loaded 2 boxes');
});
