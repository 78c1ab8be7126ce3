// `make lint` runs ESLint from the top of the tree, with the packages in build/npm/.
const { configs } = require("@eslint/js");
const globals = require("globals");

module.exports = [
  configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      "eqeqeq": "error",
      "max-len": ["error", 100],
      "no-eval": "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-restricted-properties": ["error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) =>
          ({ property, message: "Text must stay text: use element() or textContent." }))],
    },
  },
  { files: ["**/*.cjs"], languageOptions: { globals: globals.node } },
];
