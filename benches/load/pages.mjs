// Keeps dashboard pages open: their own code polls and reads, in a thread each, and only the drawing is left out.
//
// node pages.mjs URL ADDRESS...   with STACKPLAN_KEY set. When its input ends, it prints the requests by route, as JSON.

import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';

/** @param {string} url @param {string[]} addresses @returns {Promise<void>} */
async function openAll(url, addresses) {
  const pages = addresses.map((address) => new Worker(new URL(import.meta.url), { workerData: { url, address } }));
  await text(process.stdin);
  /** @type {Record<string, number>} */
  const all = {};
  for (const page of pages) {
    page.postMessage('close');
    const [requests] = await once(page, 'message');
    for (const route of requests) all[route] = (all[route] ?? 0) + 1;
    await page.terminate();
  }
  console.log(JSON.stringify(all));
}

/** @param {{url: string, address: string}} page @returns {Promise<void>} */
async function open({ url, address }) {
  /** @type {string[]} */
  const requests = [];
  const { fetch } = globalThis;
  Object.assign(globalThis, {
    location: { hash: `#/${address}` },
    sessionStorage: { getItem: () => process.env.STACKPLAN_KEY },
    document: { getElementById: () => ({}) },
    /** @param {string} path @param {RequestInit} init @returns {Promise<Response>} */
    async fetch(path, init) {
      const response = await fetch(url + path, init);
      const route = path.split('?')[0].replace(/^(\/\w+)\/[^/]+/, '$1/*');
      requests.push(response.status < 400 ? route : `${route} refused`);
      return response;
    },
  });
  const { startPolling } = await import('../../web/core/live.js');
  const { anyView } = await import('../../web/views/index.js');
  startPolling(anyView);
  parentPort.on('message', () => parentPort.postMessage(requests));
}

await (isMainThread ? openAll(process.argv[2], process.argv.slice(3)) : open(workerData));
