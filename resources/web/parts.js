/** What the panels share. */

/** @import { Child } from "./dom.js" */
/** @import { Order, State } from "./wire.js" */

import { h, redraw } from "./dom.js";
import { dollars, seconds } from "./units.js";
import { say } from "./words.js";

/** @typedef {{ text: string, tone?: string, cite?: string | null }} Note */

/** @param {string} name @param {string} title @param {Child} tools @param {Child[]} body */
export function panel(name, title, tools, ...body) {
  return h(
    "section.panel",
    { id: name, "aria-labelledby": `${name}-title` },
    h("div.title", null, h("h2", { id: `${name}-title`, tabindex: -1 }, title), tools),
    body,
  );
}

/** A handler after which the page is drawn again. @template {Event} E @param {(event: E) => unknown} handler */
export function act(handler) {
  return (/** @type {E} */ event) => {
    handler(event);
    redraw();
  };
}

/** @param {string} label @param {(event: MouseEvent) => unknown} onclick @param {Record<string, unknown>} [props] */
export function button(label, onclick, props) {
  return h("button", { type: "button", onclick: act(onclick), ...props }, label);
}

/** @param {(event: Event) => unknown} submit @param {Record<string, unknown> | null} props @param {Child[]} body */
export function form(submit, props, ...body) {
  const onsubmit = act((event) => {
    event.preventDefault();
    submit(event);
  });
  return h("form", { onsubmit, novalidate: true, autocomplete: "off", ...props }, body);
}

/** @param {(value: string) => unknown} set */
export function onValue(set) {
  return act((event) => set(/** @type {HTMLInputElement} */ (event.target).value));
}

/** @param {string} id @param {string} value @param {(value: string) => unknown} set @param {Record<string, unknown>} [props] */
export function input(id, value, set, props) {
  return h("input", { id, value, oninput: onValue(set), spellcheck: "false", ...props });
}

/** @param {string} id of its input @param {string} label @param {Child} control @param {Child} [tool] */
export function field(id, label, control, tool) {
  return h("div.field", null, h("div.label", null, h("label", { for: id }, label), tool), control);
}

/**
 * @param {string} id @param {string} value @param {[string, string][]} options values and their labels
 * @param {(value: string) => unknown} set @param {Record<string, unknown>} [props]
 */
export function picker(id, value, options, set, props) {
  const listed = options.map(([each, label]) => h("option", { key: each, value: each }, label));
  return h("select", { id, value, onchange: onValue(set), ...props }, listed);
}

/**
 * A field with a step either way, for a thumb or the arrow keys.
 * @param {string} id @param {string} label @param {string} value
 * @param {{ set: (value: string) => unknown, step: (by: number) => unknown, tool?: Child }} does
 * @param {Record<string, unknown>} props
 */
export function stepper(id, label, value, { set, step, tool }, props) {
  const onkeydown = (/** @type {KeyboardEvent} */ event) => {
    const by = { ArrowUp: 1, ArrowDown: -1, PageUp: 10, PageDown: -10 }[event.key];
    if (!by) return;
    event.preventDefault();
    step(by);
    redraw();
  };
  const side = (/** @type {string} */ key) => ({
    "aria-label": say(key, { field: label }),
    tabindex: -1,
    disabled: props.disabled,
  });
  const control = h(
    "div.stepper",
    null,
    button("−", () => step(-1), side("page.lower")),
    input(id, value, set, { onkeydown, ...props }),
    button("+", () => step(1), side("page.raise")),
  );
  return field(id, label, control, tool);
}

/** @param {string} label @param {string} value @param {{ tone?: string, tip?: string }} [style] */
export function figure(label, value, { tone, tip } = {}) {
  return h("div.figure", { title: tip }, h("dt", null, label), h("dd", { class: tone }, value));
}

/** Always there, so that a screen reader hears what comes into it. @param {Note | null | undefined} said */
export function note(said) {
  return h(
    "div.note",
    { role: "status" },
    said && h("p", { class: said.tone ?? "muted" }, said.text),
    said?.cite && h("p.cite", null, said.cite),
  );
}

/** Lengths from 0 to 1, laid end to end. @param {[string, number][]} parts each with its class */
export function bar(...parts) {
  const drawn = parts.map(([name, share]) => h("i", { class: name, "--share": Math.max(0, Math.min(1, share || 0)) }));
  return h("span.bar", { "aria-hidden": true }, drawn);
}

/** @param {string | null | undefined} text */
export function maybeDollars(text) {
  return text == null ? null : dollars(text);
}

/** @param {number} money */
export function gainTone(money) {
  return money > 0 ? "good" : money < 0 ? "error" : undefined;
}

/** Open and ended together, newest first, so that an order keeps its place. @param {State} state @returns {Order[]} */
export function allOrders(state) {
  return [...state.orders, ...state.history].sort(
    (a, b) => seconds(b.time) - seconds(a.time) || b.id.localeCompare(a.id, "en", { numeric: true }),
  );
}

/** Buy 2,000 LOC at 42.10. @param {string} side @param {string} type @param {number} qty @param {number | null} price */
export function orderText(side, type, qty, price) {
  const order = say(`ticket.do.${side}`, { qty, type });
  return price ? say("ticket.do.at", { order, price }) : order;
}
