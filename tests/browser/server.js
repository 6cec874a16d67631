// A real stackplan, with its own database in a temporary directory.

import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmod, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const BINARY = process.env.STACKPLAN_BIN ?? fileURLToPath(new URL('../../target/debug/stackplan', import.meta.url));

/** A developer's own settings must not point a test at real data. Only the place of Postgres itself is kept. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(DATABASE_URL$|STACKPLAN_(?!POSTGRES))/.test(name)),
);
// No test judges a slot, and at full length the demo's searches take a debug build most of a minute.
env.STACKPLAN_SEARCH_CAP_MS = '10';

export class Server {
  /** The key that `api` sends. */
  key;
  url;
  #child;
  #directory;
  #flags;

  static async start(...flags) {
    const server = new Server();
    server.#flags = flags;
    server.#directory = await mkdtemp(join(tmpdir(), 'stackplan-'));
    // Under root, Postgres runs as another user, who must be able to pass through.
    await chmod(server.#directory, 0o711);
    await server.resume().catch(async (error) => {
      await server.remove();
      throw error;
    });
    return server;
  }

  /** Starts it on a free port, or on the one that it had before. */
  async resume() {
    const listen = this.url ? new URL(this.url).host : '127.0.0.1:0';
    const child = spawn(BINARY, ['serve', '--data-dir', this.#directory, '--listen', listen, ...this.#flags], { env });
    let log = '';
    child.stderr.on('data', (chunk) => (log += chunk));
    const firstLine = await new Promise((resolve, reject) => {
      createInterface(child.stdout).once('line', resolve);
      child.once('error', (cause) => reject(new Error('run `cargo build`, or set STACKPLAN_BIN', { cause })));
      child.once('close', () => reject(new Error(`stackplan did not start:\n${log}`)));
    });
    this.#child = child;
    this.url = firstLine.match(/http:\S+/)[0];
  }

  async stop() {
    if (this.#child?.kill()) await once(this.#child, 'exit');
  }

  async remove() {
    await this.stop();
    await rm(this.#directory, { recursive: true, force: true });
  }

  async api(method, path, body) {
    const headers = { 'Content-Type': 'application/json', ...(this.key && { Authorization: `Bearer ${this.key}` }) };
    const response = await fetch(this.url + path, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    assert.ok(response.ok, `${method} ${path}: ${text}`);
    return text && JSON.parse(text);
  }

  /** Gives its secret. */
  async createKey(name, role) {
    const flags = ['keys', 'create', name, '--role', role, '--data-dir', this.#directory];
    return (await promisify(execFile)(BINARY, flags, { env })).stdout.trim();
  }
}
