import { explain } from "../../src/linter/explain.ts";
import { contextFor, subjectOf } from "../../src/linter/lint-file.ts";
import { Workspace } from "../../src/project/workspace.ts";
import { expectMarks, lint, unmarked } from "./lint.js";
import { project } from "./project.js";

export const TASKS = `
  CREATE TABLE orgs (id int PRIMARY KEY, name text);
  CREATE TABLE users (id int PRIMARY KEY, org_id int NOT NULL REFERENCES orgs, name text);
  CREATE TABLE projects (id int PRIMARY KEY, org_id int NOT NULL REFERENCES orgs, owner_id int REFERENCES users, name text);
  CREATE TABLE tasks (id int PRIMARY KEY, org_id int NOT NULL REFERENCES orgs, project_id int REFERENCES projects, status text)`;

/** The means to test one library's reader, in a project with these files and with `org_id` as its key. */
export function builderTests({ files, head = "", ...rc }) {
  // The marks show what is in a query's SQL. What is left out of it has its own tests.
  const rules = { "dropped-filter": "off" };
  const settings = { dialect: "postgresql", sharding: { keys: ["org_id"] }, rules, ...rc };
  const { schema, ...keys } = settings;
  const all = { filename: "src/a.ts", files, ...settings };
  const wrap = (body) => `${head}\nexport async function f(org, id, flag, more) { ${body} }`;
  let cwd;
  return {
    /** Expects findings at the marks and nowhere else, and every query to be analysed. */
    check: (body) => expectMarks(wrap(body), all),
    lint: (body, more) => lint(unmarked(wrap(body)), { ...all, ...more }),
    /** The SQL that is inferred, for each variant of each query, without its quotes. */
    async sqlOf(body) {
      cwd ??= project({ ".sqllintrc": keys, ...(schema && { "schema.sql": schema }), ...files });
      const [path, text, workspace] = [`${cwd}/src/a.ts`, wrap(body), new Workspace({ cwd })];
      const subject = subjectOf(path, text, await contextFor(path, text, workspace), workspace);
      return (await explain(subject)).map(({ sql, error }) => error ?? sql.replaceAll("`", ""));
    },
  };
}
