import { builderTests, TASKS } from "../support/builders.js";

const files = { "package.json": { dependencies: { "@supabase/ssr": "1" } } };
const { check, lint, sqlOf } = builderTests({ files, schema: TASKS, head: "import { supabase } from './db';" });

test.each([
  [
    "from('tasks').select('id').in('id', [1, 2]).not('status', 'is', null).order('id').limit(5)",
    "SELECT * FROM tasks WHERE tasks.id IN (1, 2) AND NOT (tasks.status IS null) ORDER BY id LIMIT 5",
  ],
  [
    "from('tasks').delete().or(`status.eq.a,and(id.eq.${id},status.not.is.null)`)",
    "DELETE FROM tasks WHERE (tasks.status = 'a' OR (tasks.id = ${id} AND NOT (tasks.status IS NULL)))",
  ],
  ["schema('app').from('tasks').update({ status: 'a' }).select()", "UPDATE app.tasks SET status = 'a'"],
])("%s", async (code, expected) => expect(await sqlOf(`await supabase.${code}`)).toEqual([expected]));

test.each([
  "await supabase.from(«'tasks'»).select().eq('id', id).single()",
  "await supabase.from('tasks').select().match({ org_id: org, id })",
  "await supabase.from(«'tasks'»).select().match({ org_id: flag ? org : undefined })",
  "await supabase.from(«'tasks'»).select().or(`org_id.eq.${org},status.eq.a`)",
  "await supabase.from('tasks').select().or(more)",
  "await supabase.from(«'projects'»).select('*, tasks(*)').eq('tasks.org_id', org)",
  "await supabase.from('projects').select('*, orgs!inner(*)').eq('orgs.id', org)",
  "let q = supabase.from(«'tasks'»).select(); if (flag) q = q.eq('org_id', org); await q",
  "const q = supabase.from('tasks').select(); q.eq('org_id', org); await q",
  "return paginate(supabase.from('tasks').select())",
  "await supabase.from(«'tasks'»).insert([{ status: 'a' }]); await supabase.from('tasks').upsert(more)",
  "await supabase.from(«'tasks'»).insert(flag ? [{ status: 'a' }] : [{ status: 'b' }])",
])("%s", check);

test("a storage bucket is no table", async () =>
  expect((await lint("await supabase.storage.from('tasks').update(id, more)")).summary.statements).toBe(0));
