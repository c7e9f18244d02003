/** This browser's seat: its token, the state that the host pushes, and the connection that mends itself. */

/** @import { State } from "./wire.js" */

import { redraw } from "./dom.js";
import { language } from "./formats.js";
import { Refusal, request, requestWithRetries } from "./host.js";
import { recall, remember } from "./storage.js";

const SILENCE_MS = 6_000; // the host speaks every two seconds, even with nothing to say
const STALE_MS = 3_000;
const RECONNECT_STEP_MS = 500;
const LONGEST_RECONNECT_MS = 2_000;
const CLOSE_CODES = { unknown: 4401, removed: 4403, ended: 4410, replaced: 4429 };
const HTTP_NO_VALID_TOKEN = 401;
const HTTP_TOO_FAST = 429;

/**
 * @typedef {"connecting" | "live" | "lost" | "ended" | "replaced"} Link
 * @typedef {(state: State, before: State | null) => void} Watcher
 */

export const seat = {
  token: recall("token"),
  /** @type {State | null} */
  state: null,
  /** @type {Link} */
  link: "connecting",
  /**
   * Why this browser no longer has the seat that it had.
   * @type {"removed" | "unknown" | null}
   */
  whyGone: null,
};

/** @type {Watcher[]} */
const watchers = [];
/** @type {WebSocket | null} */
let socket = null;
/** While this is blank, the host sends the symbol of the seat's task. */
let chosenSymbol = "";
/** While there is a stream, this timer detects its silence. While there is none, it starts the next try. */
let timer = 0;
let heardAt = 0;
let triesSinceHeard = 0;
/** This number rises at each hang-up, so that whatever an earlier connection still receives is dropped. */
let connectionNumber = 0;

/**
 * Calls back with each new state, before it is drawn.
 * @param {Watcher} watcher
 */
export function watch(watcher) {
  watchers.push(watcher);
}

/**
 * Calls back when a seat is taken or a round begins: drafts and ids start afresh.
 * @param {(state: State) => void} reset
 */
export function onNewRound(reset) {
  watch((state, before) => {
    if (state.round !== before?.round) reset(state);
  });
}

/** @param {string} token */
export function takeSeat(token) {
  remember("token", token);
  seat.token = token;
  seat.state = null;
  seat.link = "connecting";
  seat.whyGone = null;
  connect();
}

/** @param {"removed" | "unknown"} why */
function leaveSeat(why) {
  hangUp();
  if (recall("token") === seat.token) remember("token", ""); // another tab may have taken a new seat
  seat.token = "";
  seat.state = null;
  seat.whyGone = why;
  chosenSymbol = "";
  redraw();
}

function hangUp() {
  connectionNumber += 1;
  clearTimeout(timer);
  socket?.close();
  socket = null;
}

/** @param {Link} link */
function setLink(link) {
  seat.link = link;
  redraw();
}

/** Silence is no fault once the class has ended. The page goes on calling, since the class may be resumed. */
function noteLost() {
  if (seat.link !== "ended") setLink("lost");
}

/** @param {Partial<State>} changes the whole state at first, and then the keys that changed */
function receive(changes) {
  const before = seat.state;
  const state = /** @type {State} */ ({ ...before, ...changes });
  seat.state = state;
  heardAt = Date.now();
  triesSinceHeard = 0;
  setLink("live");
  for (const watcher of watchers) watcher(state, before);
}

/** Opens the stream afresh. */
export function connect() {
  hangUp();
  const thisConnection = connectionNumber;
  const address = new URL("api/stream", location.href).href.replace(/^http/, "ws");
  const stream = new WebSocket(address);
  socket = stream;
  watchForSilence();
  stream.onopen = () => stream.send(JSON.stringify({ token: seat.token, ...preferences() }));
  stream.onmessage = ({ data }) => {
    if (thisConnection !== connectionNumber) return;
    watchForSilence();
    const changes = JSON.parse(data);
    if (!changes.error) receive(changes);
  };
  stream.onclose = ({ code }) => {
    if (thisConnection === connectionNumber) streamClosed(code);
  };
}

function watchForSilence() {
  clearTimeout(timer);
  timer = setTimeout(() => {
    noteLost();
    pollThenReconnect();
  }, SILENCE_MS);
}

/** @param {number} code */
function streamClosed(code) {
  if (code === CLOSE_CODES.unknown) {
    leaveSeat("unknown");
  } else if (code === CLOSE_CODES.removed) {
    leaveSeat("removed");
  } else if (code === CLOSE_CODES.replaced) {
    hangUp();
    setLink("replaced");
  } else {
    if (code === CLOSE_CODES.ended) setLink("ended");
    pollThenReconnect();
  }
}

/** Asks for the state over HTTP, then tries the stream again. Where a proxy bars WebSockets, this is the polling. */
async function pollThenReconnect() {
  hangUp();
  const thisConnection = connectionNumber;
  const answer = await request("GET", "market", { token: seat.token, query: preferences() }).catch((error) => error);
  if (thisConnection !== connectionNumber) return;

  if (answer instanceof Refusal) {
    if (answer.status === HTTP_NO_VALID_TOKEN) {
      leaveSeat(answer.reason === "removed" ? "removed" : "unknown");
      return;
    }
    if (answer.status !== HTTP_TOO_FAST) chosenSymbol = ""; // the chosen symbol may no longer be traded
  }
  if (answer instanceof Error) noteLost();
  else receive(answer);
  reconnectLater();
}

/** The wait is partly random, so that a whole room does not call back at the same instant. */
function reconnectLater() {
  triesSinceHeard += 1;
  const leastMs = Math.min(RECONNECT_STEP_MS * triesSinceHeard, LONGEST_RECONNECT_MS);
  timer = setTimeout(connect, leastMs * (1 + Math.random() / 2));
}

/**
 * The language and the symbol that the host should answer in.
 * @returns {Record<string, string>}
 */
function preferences() {
  return chosenSymbol ? { lang: language, symbol: chosenSymbol } : { lang: language };
}

/** Tells the stream that the language or the symbol has changed. */
export function sendPreferences() {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(preferences()));
}

/** @param {string} symbol */
export function followSymbol(symbol) {
  chosenSymbol = symbol;
  sendPreferences();
}

/**
 * Sends a request for this seat, in the present round.
 * @param {string} method
 * @param {string} path
 * @param {object} [body]
 * @param {Record<string, string>} [parameters]
 */
export function command(method, path, body, parameters) {
  const query = { ...preferences(), ...parameters, round: String(seat.state?.round) };
  return requestWithRetries(method, path, { token: seat.token, body, query });
}

/** A tab that was replaced by other tabs reconnects only when the student asks. */
function wantsConnection() {
  return seat.token !== "" && seat.link !== "replaced";
}

/** A locked phone stops the page's timers, and what it shows on waking is old. */
function wake() {
  const isFresh = Date.now() - heardAt < STALE_MS;
  if (!wantsConnection() || document.hidden || isFresh) return;
  if (seat.state) noteLost();
  connect();
}

document.addEventListener("visibilitychange", wake);
addEventListener("online", wake);
addEventListener("offline", () => {
  if (wantsConnection()) pollThenReconnect();
});
