/**
 * Views describe elements, and `patch` changes only what differs. So a push from the host never takes the focus, the
 * caret or a button from under a finger. Text is only ever text.
 *
 * @typedef {{ tag: string, props: Record<string, any>, children: Shape[] }} Tag
 * @typedef {Tag | string} Shape
 * @typedef {Shape | null | undefined | false | Child[]} Child
 */

const SVG = "http://www.w3.org/2000/svg";

/** @type {WeakMap<Node, Tag>} */
const drawn = new WeakMap();

/**
 * @param {string} tag with its classes, as in `p.note.error`
 * @param {Record<string, any> | null} [props] attributes, `on…` handlers, `--…` style variables, `value` and `key`
 * @param {Child[]} children
 * @returns {Tag}
 */
export function h(tag, props, ...children) {
  const [name, ...classes] = tag.split(".");
  const all = [...classes, props?.class].filter(Boolean).join(" ");
  return { tag: name, props: { ...props, class: all || null }, children: shapes(children) };
}

/** @param {Child[]} children @returns {Shape[]} */
function shapes(children) {
  return children.flatMap((child) => (Array.isArray(child) ? shapes(child) : child ? [child] : []));
}

/** What an element must share with a shape to be kept for it. @param {Shape | undefined} shape */
function identity(shape) {
  return typeof shape === "object" ? `${shape.tag} ${shape.props.key ?? shape.props.id ?? ""}` : "";
}

/** @param {Element} parent @param {Child[]} children */
export function patch(parent, ...children) {
  const spare = [...parent.childNodes];
  const pairs = shapes(children).map((shape) => {
    const wanted = identity(shape);
    const place = spare.findIndex((node) => identity(drawn.get(node)) === wanted);
    return { shape, node: place < 0 ? create(parent, shape) : spare.splice(place, 1)[0] };
  });
  for (const node of spare) node.remove();
  pairs.forEach(({ shape, node }, place) => {
    if (parent.childNodes[place] !== node) parent.insertBefore(node, parent.childNodes[place] ?? null);
    if (typeof shape !== "string") update(/** @type {HTMLElement} */ (node), shape);
    else if (node.nodeValue !== shape) node.nodeValue = shape;
  });
}

/** @param {Element} parent @param {Shape} shape */
function create(parent, shape) {
  if (typeof shape === "string") return document.createTextNode("");
  const drawing = shape.tag === "svg" || parent.namespaceURI === SVG;
  return drawing ? document.createElementNS(SVG, shape.tag) : document.createElement(shape.tag);
}

/** @param {HTMLElement} element @param {Tag} shape */
function update(element, shape) {
  const before = drawn.get(element)?.props ?? {};
  drawn.set(element, shape);
  patch(element, shape.children);
  for (const name of Object.keys({ ...before, ...shape.props })) {
    const value = shape.props[name];
    if (name === "value" || name === "checked" || name.startsWith("on")) {
      if (Reflect.get(element, name) !== value) Reflect.set(element, name, value ?? null);
    } else if (name === "key" || value === before[name]) {
      continue;
    } else if (name.startsWith("--")) {
      element.style.setProperty(name, value ?? null); // the security policy bars a style attribute, and allows this
    } else if (value == null || (value === false && !name.startsWith("aria-"))) {
      element.removeAttribute(name);
    } else {
      element.setAttribute(name, String(value));
    }
  }
}

/** @type {() => void} */
let draw = () => {};
let due = false;

/** @param {() => void} drawing */
export function drawWith(drawing) {
  draw = drawing;
  redraw();
}

/** Draws once, after whatever is running now. */
export function redraw() {
  if (due) return;
  due = true;
  queueMicrotask(() => {
    due = false;
    draw();
  });
}

/** Moves the focus once the element is drawn. @param {string} id */
export function focusOn(id) {
  redraw();
  queueMicrotask(() => document.getElementById(id)?.focus());
}

/** Scrolls no more than it must, once the element is drawn. @param {string} selector */
export function bringIntoView(selector) {
  redraw();
  queueMicrotask(() => document.querySelector(selector)?.scrollIntoView({ block: "nearest" }));
}

/** @type {WeakSet<Element>} */
const watched = new WeakSet();
/** @type {Map<string, { width: number, height: number }>} */
const sizes = new Map();
const watcher = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) {
    if (target.isConnected) sizes.set(target.id, contentRect);
    else watcher.unobserve(target);
  }
  requestAnimationFrame(redraw);
});

/** An element's size as last laid out. A change of it draws again. @param {string} id */
export function sizeOf(id) {
  queueMicrotask(() => {
    const element = document.getElementById(id);
    if (element && !watched.has(element)) {
      watched.add(element);
      watcher.observe(element);
    }
  });
  return sizes.get(id) ?? { width: 0, height: 0 };
}
