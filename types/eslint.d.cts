import type { Linter, Rule } from "eslint";

/** sqllint as a plugin for ESLint 9 and 10. */
declare const plugin: {
  readonly meta: { readonly name: string; readonly version: string };
  readonly rules: Record<string, Rule.RuleModule>;
  readonly configs: {
    /** Lints JavaScript, TypeScript and SQL files under their `.sqllintrc` and baseline. */
    readonly recommended: Linter.Config;
  };
};

export = plugin;
