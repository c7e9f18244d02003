/** Which panels show, and where: tabs on a phone, two columns on a tablet and three on a laptop. */

/** @import { Child } from "./dom.js" */
/** @import { Side, State } from "./wire.js" */

import { chartPanel } from "./chart.js";
import { bringIntoView, focusOn, h, redraw } from "./dom.js";
import * as formats from "./formats.js";
import { header, lessonHeader, linkBanner } from "./header.js";
import { ladderPanel } from "./ladder.js";
import { lessonPanels } from "./lesson.js";
import { glossary, messagePanel } from "./message.js";
import { ordersPanel } from "./orders.js";
import { act, allOrders } from "./parts.js";
import { pricePanel, scorePanel, tiersPanel } from "./result.js";
import { seat, watch } from "./seat.js";
import { smallPrint, taskPanel, taskStrip, welcomePanel } from "./task.js";
import { fillTicket, holdTicket, ticketPanel } from "./ticket.js";
import { say } from "./words.js";

const TABLET = matchMedia("(min-width: 700px)");
const LAPTOP = matchMedia("(min-width: 1040px)");
const ICONS = {
  task: "M6 21V4h12l-3 4.5 3 4.5H6",
  trade: "M8 20V5M4 9l4-4 4 4M16 4v15M12 15l4 4 4-4",
  chart: "M3 18h5v-6h5v3h4V6h4",
  ladder: "M13 5h8M13 9.5h5M11 14.5H6M11 19H3",
  orders: "M9 6h11M9 12h11M9 18h11M4 6h1M4 12h1M4 18h1",
};

/** @typedef {keyof typeof ICONS} Tab */
/** @type {Tab} */
let tab = "task";
/** It came into a round under way, and has yet to leave its task. */
let late = false;

TABLET.onchange = LAPTOP.onchange = redraw;

/** @param {Tab} chosen */
function open(chosen) {
  [tab, late] = [chosen, false];
  scrollTo(0, 0);
}

watch((state, before) => {
  if (state.poll && state.poll.id !== before?.poll?.id) {
    scrollTo(0, 0);
    focusOn("step-title");
  } else if (state.poll?.revealed && !before?.poll?.revealed) {
    bringIntoView("#verdict");
  }
  if (state.stage === before?.stage && state.round === before.round) return;
  const hasRead = (before?.stage === "waiting" && before.round === state.round) || allOrders(state).length > 0;
  if (state.stage === "live" && (hasRead || !state.task)) {
    if (tab === "task") open("trade");
  } else {
    open("task");
    late = state.stage === "live";
  }
});

/** @param {Side} side @param {number} price */
function pick(side, price) {
  fillTicket(side, price);
  if (TABLET.matches) return;
  open("trade");
  holdTicket(); // its button may now be under the finger
  focusOn("ticket-title");
}

/** @param {State} state */
function resultPanels(state) {
  return [state.score ? scorePanel(state, state.score) : taskPanel(state), tiersPanel(state)];
}

/** @param {State} state @returns {Child[][]} */
function columns(state) {
  if (state.poll) return lessonPanels(state.poll, !TABLET.matches);
  const closed = state.stage === "closed";
  const welcome = (state.stage === "waiting" || (late && !TABLET.matches)) && welcomePanel(state);
  if (!TABLET.matches) {
    if (tab === "trade") return [[taskStrip(state), messagePanel(state, true), ticketPanel(state)]];
    if (tab === "chart") return [[messagePanel(state), chartPanel(state), glossary()]];
    if (tab === "ladder") return [[ladderPanel(state, pick)]];
    if (tab === "orders") return [[taskStrip(state), ordersPanel(state)]];
    return [closed ? [resultPanels(state), ordersPanel(state), pricePanel(state)] : [welcome, taskPanel(state)]];
  }
  const [message, chart, orders] = [messagePanel(state), chartPanel(state), ordersPanel(state)];
  if (closed) {
    const market = [message, pricePanel(state), chart];
    return LAPTOP.matches ? [resultPanels(state), [orders], market] : [[resultPanels(state), market], [orders]];
  }
  const [ladder, ticket, task] = [ladderPanel(state, pick), ticketPanel(state), taskPanel(state)];
  if (!LAPTOP.matches)
    return [
      [message, chart, ladder],
      [welcome, task, ticket, orders],
    ];
  // Before the start, the task to read takes the place of a chart that is still empty.
  if (welcome && !state.message) return [[ladder], [welcome, task, message], [ticket, orders]];
  return [[ladder], [welcome, message, chart, orders], [ticket, task]];
}

/** @param {State} state */
function tabs(state) {
  const buttons = /** @type {Tab[]} */ (Object.keys(ICONS)).map((name) => {
    const count = name === "orders" ? state.orders.length : 0;
    return h(
      "button",
      {
        id: `tab-${name}`,
        type: "button",
        "aria-current": name === tab ? "page" : null,
        onclick: act(() => open(name)),
      },
      h("svg", { viewBox: "0 0 24 24", "aria-hidden": true }, h("path", { d: ICONS[name] })),
      say(`page.tab.${name === "task" && state.stage === "closed" ? "result" : name}`),
      count > 0 && h("span.count", null, formats.qty(count)),
    );
  });
  return h("nav", { "aria-label": say("page.tab.all") }, buttons);
}

/** @param {State} state @param {Child} languageButton */
export function desk(state, languageButton) {
  const size = LAPTOP.matches ? "laptop" : TABLET.matches ? "tablet" : "phone";
  const stage = state.poll ? "lesson" : state.stage;
  const moods = [
    size,
    `stage-${stage}`,
    `at-${tab}`,
    state.period === "freeze" && !state.poll && "frozen",
    seat.link !== "live" && "stale",
  ];
  return h(
    "div.desk",
    { key: "desk", class: moods.filter(Boolean).join(" ") },
    h("div.top", null, linkBanner(), (state.poll ? lessonHeader : header)(state, languageButton)),
    h(
      "main",
      null,
      columns(state).map((panels) => h("div.column", null, panels)),
    ),
    smallPrint(state),
    size === "phone" && !state.poll && tabs(state),
  );
}
