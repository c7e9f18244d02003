/** The student's page: the way in, then the desk. */

import { desk } from "./desk.js";
import { drawWith, h, patch } from "./dom.js";
import { language, setLanguage } from "./formats.js";
import { linkBanner } from "./header.js";
import { door, focusOnJoin, joinForm } from "./join.js";
import { spreadNews } from "./news.js";
import { clearOrders } from "./orders.js";
import { button } from "./parts.js";
import { connect, follow, seat } from "./seat.js";
import { recall, remember } from "./storage.js";
import { retypeTicket } from "./ticket.js";
import { loadWords, say } from "./words.js";

function languageButton() {
  const other = language === "en" ? "fr" : "en";
  const change = () => {
    retypeTicket(() => setLanguage(other));
    clearOrders();
    remember("language", other);
    follow();
  };
  return button(other.toUpperCase(), change, { id: "language", lang: other, "aria-label": say("page.other_language") });
}

function screen() {
  if (!seat.token) return door(languageButton(), joinForm());
  if (seat.state) return desk(seat.state, languageButton());
  return door(languageButton(), linkBanner() || h("p", { role: "status" }, say("page.link.connecting")));
}

async function start() {
  const wanted = [recall("language"), ...navigator.languages].find((each) => /^(en|fr)\b/.test(each));
  setLanguage(wanted?.startsWith("fr") ? "fr" : "en");
  await loadWords();
  const page = /** @type {HTMLElement} */ (document.getElementById("page"));
  drawWith(() => {
    if (document.documentElement.lang !== language) document.documentElement.lang = language;
    patch(page, screen());
  });
  spreadNews();
  if (seat.token) connect();
  else focusOnJoin();
}

start();
