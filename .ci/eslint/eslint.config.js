// For assets/, which Dash serves as plain scripts. `python tasks.py lint` runs it.
// ESLint stays at 9, the last that runs on Debian 12's Node.js 18.
import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    languageOptions: {
      sourceType: "script",
      globals: { ...globals.browser, dash_clientside: "readonly", Plotly: "readonly" },
    },
    linterOptions: { reportUnusedDisableDirectives: "error" },
    rules: {
      eqeqeq: ["error", "smart"],
      "no-implicit-globals": ["error", { lexicalBindings: true }],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
];
