import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";

/** Data flows one way: a folder imports only from those before it. */
const LAYERS = [
  ["src/syntax"],
  ["src/source"],
  ["src/typescript"],
  ["src/catalog"],
  ["src/libraries"],
  ["src/analysis"],
  ["rules"],
  ["src/config"],
  ["src/project"],
  ["src/linter"],
  ["src/runner"],
  ["src/report"],
  ["src/cli", "src/lsp", "src/eslint"],
];

const PARSERS = {
  regex: "^(libpg-query|@pgsql/|node-sql-parser)|/syntax/(libpg-query|node-sql-parser)/",
  message: "No parser's own types leave src/syntax.",
};
const INPUT_OUTPUT = { regex: "^node:|/syntax/(lexer|script)/", message: "A rule does no parsing and no I/O." };

const layering = LAYERS.flatMap((folders, index) =>
  folders.map((folder) => {
    const later = LAYERS.slice(index + 1)
      .flat()
      .map((each) => each.replace("src/", ""));
    const patterns = [
      ...(later.length > 0
        ? [
            {
              regex: `^(\\.\\./)+(src/)?(${later.join("|")})/`,
              message: `${folder} may import only from the folders before it: see docs/architecture.md.`,
            },
          ]
        : []),
      ...(folder === "src/syntax" ? [] : [PARSERS]),
      ...(folder === "rules" ? [INPUT_OUTPUT] : []),
    ];
    const dynamic = patterns.map(({ regex, message }) => ({
      selector: `ImportExpression[source.value=/${regex.replaceAll("/", "\\u002F")}/]`,
      message,
    }));
    return {
      files: [`${folder}/**/*.ts`],
      rules: { "no-restricted-imports": ["error", { patterns }], "no-restricted-syntax": ["error", ...dynamic] },
    };
  }),
);

export default tseslint.config(
  { ignores: ["dist"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["bin/**"], languageOptions: { sourceType: "commonjs" } },
  { files: ["test/**"], languageOptions: { globals: globals.jest } },
  { files: ["fixtures/**/*.ts"], extends: [tseslint.configs.recommended] },
  {
    files: ["src/**/*.ts", "rules/**/*.ts", "types/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
    },
  },
  layering,
);
