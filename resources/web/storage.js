/** Stores what must outlive a reload. If the browser refuses, the values last until the page is closed. */

/**
 * The key holds the page's path, since two classes may share a host name behind a proxy.
 * @param {string} name
 */
function keyOf(name) {
  const folder = new URL(".", location.href).pathname;
  return `closecall ${folder} ${name}`;
}

/**
 * What the browser refused to store.
 * @type {Map<string, string>}
 */
const unstored = new Map();

/**
 * Returns the stored value, or a blank if there is none.
 * @param {string} name
 */
export function recall(name) {
  try {
    return unstored.get(name) ?? localStorage.getItem(keyOf(name)) ?? "";
  } catch {
    return "";
  }
}

/**
 * Stores a value. A blank one removes what was stored.
 * @param {string} name
 * @param {string} value
 */
export function remember(name, value) {
  try {
    if (value) localStorage.setItem(keyOf(name), value);
    else localStorage.removeItem(keyOf(name));
  } catch {
    unstored.set(name, value);
  }
}
