/** Orgs own tasks, and through them comments and reactions. People and colours belong to nobody. */
export const TENANTS = {
  tenancy: { keys: ["org_id"], global: ["people"] },
  schema: `
    CREATE TABLE orgs (id int PRIMARY KEY, slug text UNIQUE);
    CREATE TABLE people (id int PRIMARY KEY, org_id int, last_task_id int);
    CREATE TABLE colours (code text PRIMARY KEY);
    CREATE TABLE labels (id int PRIMARY KEY, org_id int REFERENCES orgs, name text);
    CREATE TABLE tasks (id int PRIMARY KEY, org_id int NOT NULL REFERENCES orgs, parent_id int REFERENCES tasks,
      label_id int REFERENCES labels, person_id int REFERENCES people, colour text REFERENCES colours, title text,
      number int, token text UNIQUE, UNIQUE (org_id, number));
    CREATE TABLE comments (id int PRIMARY KEY, task_id int NOT NULL REFERENCES tasks, body text);
    CREATE TABLE reactions (comment_id int NOT NULL REFERENCES comments, emoji text, PRIMARY KEY (comment_id, emoji));
    CREATE TABLE uses (org_id int NOT NULL, used int, kind text, task_id int, subject_id text,
      external_id text, paid boolean, UNIQUE (org_id, external_id));
    CREATE TABLE blockers (task_id int NOT NULL, blocker int NOT NULL);
    CREATE TABLE boards (org_id int, id uuid, name text, PRIMARY KEY (org_id, id));
    CREATE TABLE bills (id int PRIMARY KEY, org_id int NOT NULL, task_id int);
    ALTER TABLE bills ENABLE ROW LEVEL SECURITY;
    CREATE VIEW my_tasks AS SELECT id FROM tasks WHERE org_id = 1;`,
};
