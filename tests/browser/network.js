// A network that loses answers, or holds them back. The service has done the work all the same.

/** How often the page sends a change before it gives up. */
export const TRIES = 3;
/** What Chromium logs of a lost answer. */
export const LOST = /net::ERR_/;

export const isRead = (route) => route.request().method() === 'GET';
const isWrite = (route) => !isRead(route) && !route.request().url().includes('dry_run=true');

/** Loses the answers to the next so many changes at this address. */
export function loseAnswers(page, address, count) {
  let left = count;
  return page.route(address, async (route) => {
    if (!isWrite(route) || left-- <= 0) return route.fallback();
    await route.fetch();
    await route.abort();
  });
}

/** Holds back the answer to the next change, or other chosen request, at this address. `made` settles once the service has given it. */
export async function holdAnswer(page, address, isChosen = isWrite) {
  let release, onMade;
  const released = new Promise((resolve) => (release = resolve));
  const made = new Promise((resolve) => (onMade = resolve));
  let isHeld = false;
  await page.route(address, async (route) => {
    if (!isChosen(route) || isHeld) return route.fallback();
    isHeld = true;
    const response = await route.fetch();
    onMade();
    await released;
    await route.fulfill({ response });
  });
  return { made, release };
}

/** Taps twice at a button's place, whatever is there by the second time. */
export async function doubleTap(page, name, between) {
  const target = page.getByRole('button', { name, exact: typeof name === 'string' }).first();
  await target.click({ trial: true });
  const { x, y, width, height } = await target.boundingBox();
  await page.mouse.click(x + width / 2, y + height / 2);
  await between?.();
  await page.mouse.click(x + width / 2, y + height / 2);
}

/** Settles once the page has begun two more polls, and so has done whatever it was going to. */
export async function settled(page) {
  for (let polls = 0; polls < 2; polls++) await page.waitForRequest('**/events?*');
}
