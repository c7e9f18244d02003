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

// Code that has to be decoded, and that no stock rule catches.
const squeezed = Object.entries({
  "VariableDeclarator[id.type='ArrayPattern'][init.type='ArrayExpression']": "Declare one thing at a time.",
  "AssignmentExpression[left.type='ArrayPattern'][right.type='ArrayExpression']": "Assign one thing at a time.",
  ":not(ExpressionStatement, ForStatement) > AssignmentExpression": "Give an assignment a statement of its own.",
  ":not(ForStatement) > UpdateExpression": "Count with += 1, in a statement of its own.",
  "CallExpression > ConditionalExpression.callee": "Choose between two calls, not between two functions.",
  "SpreadElement > :matches(ConditionalExpression, LogicalExpression)": "Add what is optional under an if.",
  "MemberExpression[computed=true] > :matches(ArrayExpression, ObjectExpression).object":
    "Name the table, or use an if.",
  "ConditionalExpression > LogicalExpression.alternate[operator='&&']": "This is a nested condition: use an if.",
}).map(([selector, message]) => ({ selector, message }));

const plainCode = {
  curly: ["error", "multi-line", "consistent"],
  "id-denylist": ["error", "each", "found", "it", "made"],
  "id-length": ["error", { min: 2, exceptions: ["h", "x", "y", "_"], properties: "never" }],
  "max-depth": ["error", 3],
  "no-cond-assign": ["error", "always"],
  "no-implicit-coercion": "error",
  "no-multi-assign": "error",
  "no-nested-ternary": "error",
  "no-param-reassign": "error",
  "no-restricted-syntax": ["error", ...squeezed],
  "no-return-assign": ["error", "always"],
  "no-sequences": ["error", { allowInParentheses: false }],
  "no-unneeded-ternary": "error",
  "no-unused-expressions": "error",
  "no-void": "error",
  "one-var": ["error", "never"],
};

export default [
  js.configs.recommended,
  {
    languageOptions: { ecmaVersion: 2021, globals: globals.browser }, // a student's phone may be years old
    rules: {
      ...plainCode,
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
