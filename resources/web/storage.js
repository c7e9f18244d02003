/** What outlives a reload. A browser may refuse to store anything, and the page then works until it is closed. */

/** Two classes may share a host name behind a proxy. @param {string} name */
function keyOf(name) {
  return `closecall ${new URL(".", location.href).pathname} ${name}`;
}

/** @type {Map<string, string>} */
const unstored = new Map();

/** @param {string} name */
export function recall(name) {
  try {
    return unstored.get(name) ?? localStorage.getItem(keyOf(name)) ?? "";
  } catch {
    return "";
  }
}

/** @param {string} name @param {string} value */
export function remember(name, value) {
  try {
    if (value) localStorage.setItem(keyOf(name), value);
    else localStorage.removeItem(keyOf(name));
  } catch {
    unstored.set(name, value);
  }
}
