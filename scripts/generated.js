import { toJsonSchema } from "@valibot/to-json-schema";

const LEVELS = { error: "error", warn: "warn", strict: "off; warn under `strict`" };

/** The files that are made from the source, by path. */
export function generatedFiles(rules, rcSchema) {
  const schema = toJsonSchema(rcSchema(rules), { typeMode: "input" });
  // A plugin's rules are known only once it is loaded.
  const anyRule = { anyOf: [{ enum: ["off", "warn", "error"] }, { type: "array" }] };
  for (const { properties } of [schema, schema.properties.overrides.items]) {
    properties.rules.additionalProperties = anyRule;
    // The converter takes a tuple's optional item for a required one.
    for (const rule of Object.values(properties.rules.properties)) rule.anyOf[1].minItems = 1;
  }

  const rows = rules.map(({ id, level, summary }) => `| [${id}](${id}.md) | ${LEVELS[level]} | ${summary} |`);
  return {
    "sqllintrc.schema.json": `${JSON.stringify({ title: ".sqllintrc", ...schema }, undefined, 2)}\n`,
    "docs/rules/README.md": `# Rules

<!-- Made by \`npm run generate\`. -->

A rule that needs a schema or sharding settings is silent without them. Rules look inside every query: CTEs, derived
tables, set operations, INSERT … SELECT, UPDATE, DELETE, MERGE, views, policies, triggers, DO blocks and function bodies.

| rule | default | reports |
| --- | --- | --- |
${rows.join("\n")}
`,
  };
}
