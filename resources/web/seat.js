/** This browser's seat: its token, the state that the host pushes, and the connection that mends itself. */

/** @import { State } from "./wire.js" */

import { redraw } from "./dom.js";
import { language } from "./formats.js";
import { insist, Refusal, request } from "./host.js";
import { recall, remember } from "./storage.js";

const SILENCE_MS = 6_000; // the host speaks every two seconds, even with nothing to say
const STALE_MS = 3_000;
const CLOSED = { unknown: 4401, removed: 4403, ended: 4410, replaced: 4429 };

export const seat = {
  token: recall("token"),
  /** @type {State | null} */
  state: null,
  /** @type {"connecting" | "live" | "lost" | "ended" | "replaced"} */
  link: "connecting",
  /** Why the last seat was lost. @type {"removed" | "unknown" | null} */
  ended: null,
};

/** @typedef {(state: State, before: State | null) => void} Watcher */
/** @type {Watcher[]} */
const watchers = [];
/** @type {WebSocket | null} */
let socket = null;
let symbol = "";
let timer = 0;
let heardAt = 0;
let failures = 0;
let attempt = 0; // what an earlier attempt still hears is dropped

/** Calls back with each new state, before it is drawn. @param {Watcher} watcher */
export function watch(watcher) {
  watchers.push(watcher);
}

/** Calls back when a seat is taken or a round begins: drafts and ids start afresh. @param {(state: State) => void} reset */
export function onNewRound(reset) {
  watch((state, before) => state.round !== before?.round && reset(state));
}

/** @param {string} token */
export function sit(token) {
  remember("token", token);
  Object.assign(seat, { token, state: null, link: "connecting", ended: null });
  connect();
}

/** @param {"removed" | "unknown"} why */
function leave(why) {
  hangUp();
  if (recall("token") === seat.token) remember("token", ""); // another tab may have taken a new seat
  Object.assign(seat, { token: "", state: null, ended: why });
  symbol = "";
  redraw();
}

function hangUp() {
  attempt++;
  clearTimeout(timer);
  socket?.close();
  socket = null;
}

/** Silence is no fault once the class has ended. The page goes on calling, since it may be resumed. @param {typeof seat.link} link */
function setLink(link) {
  if (link !== "lost" || seat.link !== "ended") seat.link = link;
  redraw();
}

/** @param {Partial<State>} changes */
function take(changes) {
  const before = seat.state;
  const state = (seat.state = /** @type {State} */ ({ ...before, ...changes }));
  [heardAt, failures] = [Date.now(), 0];
  setLink("live");
  for (const watcher of watchers) watcher(state, before);
}

export function connect() {
  hangUp();
  const mine = attempt;
  const stream = (socket = new WebSocket(new URL("api/stream", location.href).href.replace(/^http/, "ws")));
  const listen = () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      setLink("lost");
      recover();
    }, SILENCE_MS);
  };
  listen();
  stream.onopen = () => stream.send(JSON.stringify({ token: seat.token, ...wishes() }));
  stream.onmessage = ({ data }) => {
    if (mine !== attempt) return;
    listen();
    const changes = JSON.parse(data);
    if (!changes.error) take(changes);
  };
  stream.onclose = ({ code }) => {
    if (mine !== attempt) return;
    if (code === CLOSED.ended) setLink("ended");
    if (code === CLOSED.unknown) leave("unknown");
    else if (code === CLOSED.removed) leave("removed");
    else if (code !== CLOSED.replaced) recover();
    else {
      hangUp();
      setLink("replaced");
    }
  };
}

/** Asks for the state plainly, then tries the stream again. So the page also works where a proxy bars WebSockets. */
async function recover() {
  hangUp();
  const mine = attempt;
  const answer = await request("GET", "market", { token: seat.token, query: wishes() }).catch((error) => error);
  if (mine !== attempt) return;
  if (answer instanceof Refusal && answer.status === 401) {
    leave(answer.reason === "removed" ? "removed" : "unknown");
    return;
  }
  if (answer instanceof Refusal && answer.status !== 429) symbol = ""; // it may be one that is no longer traded
  if (answer instanceof Error) setLink("lost");
  else take(answer);
  // At random, so that a whole room does not call back at the same instant.
  timer = setTimeout(connect, Math.min(500 * ++failures, 2_000) * (1 + Math.random() / 2));
}

/** @returns {Record<string, string>} */
function wishes() {
  return symbol ? { lang: language, symbol } : { lang: language };
}

/** Tells the host of another language, or of another symbol to follow. */
export function follow(chosen = symbol) {
  symbol = chosen;
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(wishes()));
}

/** A command of this seat's, for the present round. @param {string} method @param {string} path @param {object} [body] */
export function command(method, path, body) {
  return insist(method, path, { token: seat.token, body, query: { ...wishes(), round: String(seat.state?.round) } });
}

/** A locked phone stops the page's timers, and what it shows on waking is old. */
function wake() {
  if (!seat.token || seat.link === "replaced" || document.hidden || Date.now() - heardAt < STALE_MS) return;
  if (seat.state) setLink("lost");
  connect();
}

document.addEventListener("visibilitychange", wake);
addEventListener("online", wake);
addEventListener("offline", () => {
  if (seat.token && seat.link !== "replaced") recover();
});
