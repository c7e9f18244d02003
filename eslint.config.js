import js from "@eslint/js";
import globals from "globals";

const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
  property,
  message: "Names stay text: build nodes with h().",
}));
const secureOnly = ["randomUUID", "subtle", "clipboard", "wakeLock", "serviceWorker"].map((property) => ({
  property,
  message: "Browsers withhold this on a room's plain HTTP.",
}));

export default [
  js.configs.recommended,
  {
    languageOptions: { ecmaVersion: 2021, globals: globals.browser }, // a student's phone may be years old
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-console": "error",
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-restricted-properties": ["error", ...markup, ...secureOnly],
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
];
