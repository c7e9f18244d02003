/** Requests to the host. Every address is relative, so that a proxy may serve the page under any path. */

import { language } from "./formats.js";

const PATIENCE_MS = 5_000;
const MOST_TRIES = 3;
const BETWEEN_TRIES_MS = 400;

/** The host answered, and said no. The message can be shown to the student. */
export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {string} reason
   * @param {number} status
   */
  constructor(message, reason, status) {
    super(message);
    this.reason = reason;
    this.status = status;
  }
}

/** @param {number} ms */
export function wait(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** 32 random hexadecimal digits. Browsers withhold `crypto.randomUUID` on plain HTTP. */
export function nonce() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** @typedef {{ token?: string, body?: object, query?: Record<string, string> }} Options */

/**
 * Returns the host's answer, or throws a Refusal.
 * Any other error means that no answer came, though the request may have arrived.
 * @param {string} method
 * @param {string} path
 * @param {Options} options
 * @returns {Promise<any>}
 */
export async function request(method, path, { token, body, query } = {}) {
  /** @type {Record<string, string>} */
  const headers = {};
  if (token) headers.Authorization = `Bearer ${token}`;
  if (body) headers["Content-Type"] = "application/json";
  const parameters = new URLSearchParams({ lang: language, ...query });

  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), PATIENCE_MS);
  try {
    const response = await fetch(`api/${path}?${parameters}`, {
      method,
      headers,
      body: body ? JSON.stringify(body) : null,
      cache: "no-store",
      signal: giveUp.signal,
    });
    const answer = await response.json();
    if (response.ok) return answer;
    if (answer.error) throw new Refusal(answer.cause ?? answer.error, answer.reason, response.status);
    throw new Error(response.statusText); // a proxy answered, not the host
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Asks again when no answer comes. Use it only for requests that are safe to repeat.
 * @param {string} method
 * @param {string} path
 * @param {Options} options
 */
export async function requestWithRetries(method, path, options) {
  for (let tries = 1; ; tries++) {
    try {
      return await request(method, path, options);
    } catch (error) {
      if (error instanceof Refusal || tries === MOST_TRIES) throw error;
      await wait(BETWEEN_TRIES_MS);
    }
  }
}
