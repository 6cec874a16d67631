// What the open page has read, kept until an event outdates it.

import { addressOf, asRefusal, request } from './api.js';
import { UNSENT } from './changes.js';

/** @import {Params, Refusal} from './api.js' */
/** @import {Rule, Rules} from './changes.js' */
/** @import {Answers, YardEvent} from './types.js' */

/** Refusals that asking again will not mend. Any other means that the picture is stale. */
export const LASTING = [400, 404, 409, 422];

class Reading {
  /** @type {{body: any, etag: string | null} | {refusal: Refusal} | null} */
  outcome = null;
  /** @type {Promise<void> | null} */
  #asking = null;
  #askedAt = -Infinity;
  isOutdated = true;
  /** The user has just changed something, or an event has voided it, so it must not be shown as it was. */
  isUrgent = false;
  /** The same, where the answer that will do is already on its way. */
  #isAwaited = false;
  /** Whether it has changed since the page last took it. */
  isNew = false;
  isUsed = true;

  /** @param {string} address @param {Params} params @param {Rule} rule */
  constructor(address, params, rule) {
    this.address = address;
    this.params = params;
    this.rule = rule;
  }

  /** @returns {boolean} */
  get isDue() {
    const { everyMs = Infinity, restMs = 0 } = this.rule;
    const age = Date.now() - this.#askedAt;
    return this.isUrgent || (!this.#asking && age >= (this.isOutdated ? restMs : everyMs));
  }

  /** @returns {boolean} Whether the page may go on with the last answer while the next is made. */
  get mayLag() {
    return Boolean(this.rule.isSlow && this.outcome) && !this.isUrgent && !this.#isAwaited;
  }

  /** @param {YardEvent[] | null} events @param {boolean} isUrgent @returns {void} */
  hear(events, isUrgent) {
    /** @param {Rule['isOutdatedBy']} [test] @returns {boolean} */
    const hasAny = (test) => test !== undefined && (events?.some((event) => test(event, this.params)) ?? true);
    this.isOutdated ||= hasAny(this.rule.isOutdatedBy);
    this.isUrgent ||= this.isOutdated && (isUrgent || hasAny(this.rule.isVoidedBy));
    // A poll may have heard of the user's change first, and asked already.
    this.#isAwaited ||= isUrgent && this.#asking !== null;
  }

  /** @returns {Promise<void>} */
  async #ask() {
    const known = this.outcome && 'body' in this.outcome ? this.outcome : null;
    const headers = known?.etag ? { 'If-None-Match': known.etag } : undefined;
    try {
      const { status, etag, text } = await request(this.address, { headers });
      if (status === 304) return;
      this.outcome = { body: JSON.parse(text), etag };
      // The service gives an old report while it is busy with others, and none while the twin is behind.
      this.isOutdated ||= this.outcome.body.stale === true || status === 202;
    } catch (error) {
      const refusal = asRefusal(error);
      this.outcome = { refusal };
      this.isOutdated ||= !LASTING.includes(refusal.status);
    }
    this.isNew = true;
  }

  /** Settles once it is as fresh as it need be. @returns {Promise<void>} */
  async renew() {
    // An answer that is on its way may be from before the user's change.
    while (this.isUrgent && this.#asking) await this.#asking;
    if (this.isDue) {
      this.#isAwaited = this.isUrgent;
      Object.assign(this, { isOutdated: false, isUrgent: false });
      this.#askedAt = Date.now();
      this.#asking = this.#ask().finally(() => {
        this.#asking = null;
        this.#isAwaited = false;
      });
    }
    await this.#asking;
  }

  /** @returns {any} Null if there is none yet. */
  take() {
    this.isNew = false;
    if (this.outcome && 'refusal' in this.outcome) throw this.outcome.refusal;
    return this.outcome?.body ?? null;
  }
}

export class Readings {
  /** By address. @type {Map<string, Reading>} */
  #all = new Map();
  #rules;

  /** @param {Rules} rules */
  constructor(rules) {
    this.#rules = rules;
  }

  /** @param {keyof Answers} operation @param {Params} params @returns {Reading} */
  #of(operation, params) {
    const [, address] = addressOf(operation, { ...params, ...UNSENT });
    const rule = this.#rules[operation];
    if (!rule) throw new Error(`nothing says when ${operation} is outdated`);
    const reading = this.#all.get(address) ?? new Reading(address, params, rule);
    this.#all.set(address, Object.assign(reading, { params, isUsed: true }));
    return reading;
  }

  /**
   * @template {keyof Answers} Operation
   * @param {Operation} operation @param {Params} [params] @returns {Promise<Answers[Operation]>}
   */
  async read(operation, params = {}) {
    const reading = this.#of(operation, params);
    const { mayLag } = reading;
    const renewed = reading.renew();
    if (!mayLag) await renewed;
    return reading.take();
  }

  /**
   * The page does not wait for it, and is drawn again once it has come.
   * @template {keyof Answers} Operation
   * @param {Operation} operation @param {Params} params @returns {Answers[Operation] | null}
   */
  readAside(operation, params) {
    const reading = this.#of(operation, params);
    reading.renew();
    return reading.take();
  }

  /**
   * @param {YardEvent[] | null} events Null if some may have been missed.
   * @param {boolean} isUrgent Whether the user has just made a change. @returns {void}
   */
  hear(events, isUrgent) {
    for (const reading of this.#all.values()) reading.hear(events, isUrgent);
  }

  /** @returns {boolean} Whether the page would be different, or has something to ask. */
  get hasNews() {
    return [...this.#all.values()].some((reading) => reading.isDue || reading.isNew);
  }

  /** Forgets what no page has asked for since the last time. @returns {void} */
  sweep() {
    for (const [address, reading] of this.#all) {
      if (!reading.isUsed) this.#all.delete(address);
      reading.isUsed = false;
    }
  }

  /** @returns {void} */
  clear() {
    this.#all.clear();
  }
}
