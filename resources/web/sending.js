/**
 * Sending commands so that one intention is one order.
 *
 * An order keeps its id until the host has answered for that id, and the host takes an id once: so no retry doubles it.
 * And a control that has just sent something ignores taps until they pause: so no double tap does.
 */

/** @import { Note } from "./parts.js" */
/** @import { Outcome, State } from "./wire.js" */

import { redraw } from "./dom.js";
import { Refusal } from "./host.js";
import { allOrders } from "./parts.js";
import { recall, remember } from "./storage.js";
import { dollars } from "./units.js";
import { capitalized, say } from "./words.js";

const SETTLE_MS = 1_000;
export const DOUBLE_TAP_MS = 500;

export class Latch {
  constructor() {
    /** @type {"open" | "busy" | "settling"} */
    this.state = "open";
    this.timer = 0;
    this.until = 0;
  }

  /** Whether a tap counts. One that does not puts off the next that will. */
  admits() {
    if (this.state === "settling") this.settle(Math.max(DOUBLE_TAP_MS, this.until - performance.now()));
    return this.state === "open";
  }

  /** @template T @param {Promise<T>} sending */
  async during(sending) {
    this.state = "busy";
    try {
      return await sending;
    } finally {
      this.state = "open";
      this.settle();
    }
  }

  settle(ms = SETTLE_MS) {
    if (this.state === "busy") return;
    this.state = "settling";
    this.until = performance.now() + ms;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.release(), ms);
    redraw();
  }

  /** An edit is a new intention. */
  release() {
    if (this.state === "settling") this.state = "open";
    redraw();
  }
}

/** @param {string} id */
function numberOf(id) {
  return Number(/^U(\d{1,9})$/.exec(id)?.[1] ?? 0);
}

/** The state lists only the latest orders that have ended, so the last id is also stored. @param {State} state */
export function nextId(state) {
  const [round, stored = ""] = recall("sent").split(" ");
  const ids = [...allOrders(state).map(({ id }) => id), Number(round) === state.round ? stored : ""];
  return `U${Math.max(...ids.map(numberOf)) + 1}`;
}

/** @param {number} round @param {string} id */
export function markAnswered(round, id) {
  remember("sent", `${round} ${id}`);
}

/** What a command did, in a line. @param {string} id @param {Outcome[]} events @returns {Note} */
export function outcomeNote(id, events) {
  const rejected = events.find(({ event }) => event === "rejected");
  if (rejected) return rejectionNote(rejected);
  const parts = events.flatMap(({ event, qty, kept_priority, ...rest }) => {
    if (event === "accepted") return say("order.done.accepted", { id });
    if (event === "amended") return say(kept_priority ? "order.done.kept" : "order.done.lost", { id });
    if (event === "deferred") return say("order.done.deferred", { id });
    return event === "cancelled" && rest.id === id ? say("order.done.cancelled", { id, qty }) : [];
  });
  const trades = events.filter(({ event }) => event === "trade");
  const qty = trades.reduce((sum, trade) => sum + trade.qty, 0);
  if (qty) {
    const value = trades.reduce((sum, trade) => sum + trade.qty * dollars(trade.price), 0);
    parts.splice(1, 0, say("order.done.traded", { qty, price: Math.round(value / qty / 100) * 100 }));
  }
  return { text: parts.join(" "), tone: "good" };
}

/** @param {{ message: string | null, cite: string | null }} rejected @returns {Note} */
export function rejectionNote({ message, cite }) {
  return { text: say("order.rejected", { reason: message }), tone: "error", cite };
}

/** @param {unknown} error @returns {Note} */
export function failureNote(error) {
  return { text: error instanceof Refusal ? capitalized(error.message) : say("page.no_answer"), tone: "error" };
}
