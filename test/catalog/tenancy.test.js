import { Catalog } from "../../src/catalog/catalog.ts";
import { Owners } from "../../src/catalog/tenancy.ts";
import { catalogOf } from "../support/catalog.js";

const SCHEMA = `
  CREATE TABLE orgs (id int PRIMARY KEY);
  CREATE TABLE spaces (code int PRIMARY KEY, org_id int NOT NULL REFERENCES orgs);
  CREATE TABLE teams (id int PRIMARY KEY);
  CREATE TABLE tasks (id int PRIMARY KEY, project_id int REFERENCES spaces, team_id int);
  CREATE TABLE notes (id int PRIMARY KEY, task_id int NOT NULL REFERENCES tasks);
  CREATE TABLE likes (note_id int NOT NULL REFERENCES notes);
  CREATE TABLE users (id int PRIMARY KEY, org_id int, last_task_id int REFERENCES tasks);
  CREATE TABLE sessions (user_id int NOT NULL REFERENCES users);
  CREATE TABLE visits (task_id int REFERENCES tasks);
  CREATE TABLE nodes (id int PRIMARY KEY, next_id int NOT NULL REFERENCES nodes);`;
const SETTINGS = { keys: ["project_id", "org_id", "team_id"], global: new Set(["users"]) };

function summary(owners, name) {
  const ownership = owners.of({ schema: undefined, name });
  return ownership && [...ownership.keys, ...ownership.path.map(({ parent }) => `>${parent.name}`)].join(" ");
}

test.each([
  ["tasks", "project_id team_id"],
  ["orgs", "id"],
  ["spaces", "code org_id"],
  ["teams", "id"],
  ["notes", ">tasks"],
  ["likes", ">notes >tasks"],
  ["users", undefined],
  ["sessions", undefined],
  ["visits", undefined],
  ["nodes", undefined],
  ["absent", undefined],
])("%s is owned by %s", async (name, expected) => {
  expect(summary(new Owners(await catalogOf(SCHEMA), SETTINGS, true), name)).toBe(expected);
});

test.each([
  ["anything", "project_id org_id team_id"],
  ["orgs", "id project_id org_id team_id"],
  ["users", undefined],
  ["pg_class", undefined],
])("with no schema, %s is owned by %s", (name, expected) => {
  expect(summary(new Owners(new Catalog(), SETTINGS, false), name)).toBe(expected);
});
