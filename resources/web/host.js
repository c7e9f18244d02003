/** Requests to the host. Every address is relative, so that a proxy may serve the page under any path. */

import { language } from "./formats.js";

const PATIENCE_MS = 5_000;
const TRIES = 3;
const BETWEEN_TRIES_MS = 400;

/** The host answered, and said no. The message is in words. */
export class Refusal extends Error {
  /** @param {string} message @param {string} reason @param {number} status */
  constructor(message, reason, status) {
    super(message);
    this.reason = reason;
    this.status = status;
  }
}

/** @param {number} ms */
export function wait(ms) {
  return new Promise((done) => setTimeout(done, ms));
}

/** `crypto.randomUUID` is withheld on plain HTTP; this is not. */
export function nonce() {
  return [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** @typedef {{ token?: string, body?: object, query?: Record<string, string> }} Options */

/**
 * Throws a Refusal, or another error if no answer came: the request may then have arrived or not.
 * @param {string} method @param {string} path @param {Options} options
 * @returns {Promise<any>}
 */
export async function request(method, path, { token, body, query } = {}) {
  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), PATIENCE_MS);
  try {
    const response = await fetch(`api/${path}?${new URLSearchParams({ lang: language, ...query })}`, {
      method,
      headers: {
        ...(token && { Authorization: `Bearer ${token}` }),
        ...(body && { "Content-Type": "application/json" }),
      },
      body: body && JSON.stringify(body),
      cache: "no-store",
      signal: giveUp.signal,
    });
    const answer = await response.json();
    if (response.ok) return answer;
    throw answer.error
      ? new Refusal(answer.cause ?? answer.error, answer.reason, response.status)
      : new Error(response.statusText);
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Asks again when no answer comes. Only for what the host does once however often it is asked.
 * @param {string} method @param {string} path @param {Options} options
 */
export async function insist(method, path, options) {
  for (let tries = 1; ; tries++) {
    try {
      return await request(method, path, options);
    } catch (error) {
      if (error instanceof Refusal || tries === TRIES) throw error;
      await wait(BETWEEN_TRIES_MS);
    }
  }
}
