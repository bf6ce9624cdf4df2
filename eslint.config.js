/** @file ESLint's rules for all the JavaScript in the repository. Run them with `make lint-js`. */

import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".venv/", "build/", "dist/"] },
  js.configs.recommended,
  {
    languageOptions: { sourceType: "module", globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "max-len": ["error", { code: 120 }],
      // These are properties of `window`, so a forgotten import or variable would go unnoticed.
      "no-restricted-globals": ["error", "event", "length", "name", "open", "status", "stop", "top"],
      "no-var": "error",
      "prefer-const": ["error", { destructuring: "all" }],
    },
  },
];
