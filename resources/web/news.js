/** What must not be missed by somebody who is not looking: it is read aloud, and the freeze buzzes the phone. */

import { watch } from "./seat.js";
import { dollars } from "./units.js";
import { say } from "./words.js";

const FILLS_READ = 3;

/** @param {string[]} news */
function read(news) {
  document.getElementById("news")?.replaceChildren(news.join(" "));
}

export function spreadNews() {
  watch((state, before) => {
    if (!before) {
      read([say("page.waiting.title", { name: state.seat.name })]);
      return;
    }
    const news = [];
    if (state.round !== before.round) news.push(say("page.waiting.again", { round: state.round }));
    if (state.period !== before.period) {
      news.push(`${say(`term.period.${state.period}`)}.`, state.allows.text);
      if (state.period === "freeze" && navigator.userActivation?.hasBeenActive) navigator.vibrate?.([200, 100, 200]);
    }
    if (state.round === before.round && state.symbol === before.symbol) {
      for (const { id, qty, price } of state.fills.slice(before.fills.length).slice(0, FILLS_READ)) {
        news.push(`${id}, ${say("order.filled", { qty, price: dollars(price) })}.`);
      }
    }
    if (state.poll?.revealed && !before.poll?.revealed) {
      news.push(say("page.lesson.revealed", { answer: state.poll.revealed.answer }));
    }
    if (news.length) read(news);
  });
}
