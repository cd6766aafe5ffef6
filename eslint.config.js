import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  {
    // The report's scripts are joined into one, so they share their names.
    files: ["plugins/runcut_transit/charts/templates/*.js"],
    rules: { "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }] },
    ignores: ["**/painting.js"],
    languageOptions: { sourceType: "script" },
  },
];
