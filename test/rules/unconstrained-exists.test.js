import { ruleTests } from "../support/lint.js";
import { BY_TENANT, SHOP } from "../support/shop.js";

const RULE = "unconstrained-exists";

ruleTests(RULE, "portable SQL", {
  valid: [
    "SELECT * FROM docs d WHERE EXISTS (SELECT 1 FROM grants g WHERE g.doc_id = d.id)",
    "SELECT * FROM docs d WHERE EXISTS (SELECT 1 FROM grants g JOIN teams t ON t.id = g.team_id AND g.doc_id = d.id)",
    "SELECT * FROM docs d WHERE EXISTS (SELECT 1 FROM grants g WHERE g.id IN (SELECT x.id FROM x WHERE x.doc_id = d.id))",
    "SELECT * FROM docs d WHERE EXISTS (SELECT 1 FROM grants g WHERE g.doc_id = d.id AND (g.a = 1 OR g.b = 1))",
    "SELECT * FROM docs d WHERE d.id = :id AND EXISTS (SELECT 1 FROM grants g WHERE g.doc_id = :id)",
    "SELECT * FROM docs d WHERE EXISTS (SELECT 1 FROM users u WHERE u.id = ? AND u.is_admin)",
    "SELECT * FROM docs WHERE EXISTS (SELECT 1 FROM grants WHERE doc_id = id)",
    "WITH g AS (SELECT x FROM grants WHERE doc_id = :id) SELECT * FROM docs d WHERE d.id = :id AND EXISTS (SELECT 1 FROM g WHERE g.x = 1)",
    "SELECT * FROM docs d WHERE EXISTS (SELECT 1 FROM grants g GROUP BY g.team HAVING count(*) > d.quota)",
    "UPDATE docs SET slug = :slug WHERE id = :id AND NOT EXISTS (SELECT 1 FROM docs o WHERE o.slug = :slug AND o.id <> :id)",
    "SELECT EXISTS (SELECT 1 FROM grants WHERE user_id = ?)",
    "INSERT INTO tags (name) SELECT 'a' WHERE NOT EXISTS (SELECT 1 FROM tags WHERE name = 'a')",
    "WITH hit AS (SELECT * FROM a) SELECT * FROM hit UNION ALL SELECT * FROM b WHERE NOT EXISTS (SELECT 1 FROM hit)",
  ],
  invalid: [
    [
      "SELECT * FROM docs d WHERE «EXISTS» (SELECT 1 FROM grants g WHERE g.user_id = ?)",
      /nothing ties this EXISTS to docs/,
    ],
    "SELECT * FROM docs WHERE NOT «EXISTS» (SELECT 1 FROM grants)",
    "DELETE FROM docs WHERE «exists» (SELECT 1 FROM grants g WHERE g.expired)",
    "SELECT d.id, «EXISTS» (SELECT 1 FROM grants g WHERE g.user_id = ?) FROM docs d",
    "SELECT * FROM docs d WHERE «EXISTS» (SELECT 1 FROM grants g WHERE d.id = 1)",
    [
      "SELECT * FROM docs d WHERE «EXISTS» (SELECT 1 FROM grants g WHERE g.doc_id = d.id AND g.a = 1 OR g.b = 1)",
      /an OR escapes/,
    ],
    [
      "SELECT * FROM docs d WHERE «EXISTS» (SELECT 1 FROM grants g, docs d WHERE g.doc_id = d.id)",
      /own d hides the outer one/,
    ],
  ],
});

ruleTests(RULE, "with a schema", {
  schema: SHOP,
  sharding: BY_TENANT,
  valid: [
    "SELECT * FROM orders WHERE EXISTS (SELECT 1 FROM flags WHERE name = 'sale' AND enabled)",
    "SELECT * FROM orders WHERE EXISTS (SELECT 1 FROM users WHERE email = ? AND is_admin)",
  ],
  invalid: [
    ["SELECT * FROM users u WHERE «EXISTS» (SELECT 1 FROM orders o WHERE o.status = 'open')", /add o\.user_id = u\.id/],
    "SELECT * FROM users WHERE «EXISTS» (SELECT 1 FROM orders WHERE user_id = id)",
    "WITH best AS (SELECT max(total) AS m FROM orders) SELECT * FROM users u WHERE «EXISTS» (SELECT 1 FROM best JOIN orders o ON o.total = best.m)",
    "SELECT * FROM orders WHERE «EXISTS» (SELECT 1 FROM items WHERE order_id = id AND price = 0 AND tenant_id = 1)",
    "SELECT * FROM users u WHERE u.tenant_id = :t AND «EXISTS» (SELECT 1 FROM orders o WHERE o.tenant_id = :t)",
  ],
});

ruleTests(RULE, "policies", {
  dialects: ["postgresql"],
  schema: SHOP,
  valid: [
    "CREATE POLICY p ON items USING (EXISTS (SELECT 1 FROM orders o WHERE o.id = order_id AND o.user_id = auth.uid()))",
    "CREATE POLICY p ON orders USING (EXISTS (SELECT 1 FROM users WHERE id = (SELECT auth.uid()) AND is_admin))",
  ],
  invalid: ["CREATE POLICY p ON orders WITH CHECK («EXISTS» (SELECT 1 FROM items i WHERE i.order_id = id))"],
});

ruleTests(RULE, "require", {
  rules: { [RULE]: ["error", { require: { grants: ["user_id", "doc_id"] } }] },
  valid: ["SELECT * FROM docs d WHERE EXISTS (SELECT 1 FROM grants g WHERE g.doc_id = d.id AND g.user_id = ?)"],
  invalid: [
    [
      "SELECT * FROM docs d WHERE «EXISTS» (SELECT 1 FROM grants g WHERE g.doc_id = d.id)",
      /does not constrain grants\.user_id/,
    ],
    "SELECT «EXISTS» (SELECT 1 FROM grants WHERE user_id = ?)",
  ],
});

const policy = (table, body) => `CREATE POLICY p ON ${table} USING (EXISTS (SELECT 1 FROM ${body}))`;
const loose = (table, body) => policy(table, body).replace("EXISTS", "«EXISTS»");

ruleTests(RULE, "questions about the caller, with no schema", {
  dialects: ["postgresql"],
  valid: [
    policy("posts", "profiles p WHERE p.user_id = auth.uid() AND p.role = 'admin'"),
    policy("posts", "admins a WHERE a.email = (SELECT auth.jwt() ->> 'email')"),
    policy("users", "user_roles u JOIN roles r ON r.id = u.role_id WHERE u.user_id = auth.uid() AND r.name = 'admin'"),
    policy("posts", "user_roles r WHERE r.profile_id = app.my_profile_id() AND r.role = 'admin'"),
    policy("posts", "staff s WHERE s.login = current_user"),
    policy("posts", "staff s WHERE s.uid = current_setting('request.jwt.claims')::json ->> 'sub'"),
  ],
  invalid: [
    loose("teams", "team_members m WHERE m.user_id = auth.uid()"),
    loose("posts", "members m WHERE m.user_id = auth.uid() AND m.org_id = m.id"),
    loose("teams", "profiles p JOIN team_members m ON m.profile_id = p.id WHERE p.user_id = auth.uid()"),
    loose("teams", "profiles p WHERE p.user_id = auth.uid() AND p.team_id = p.id"),
    loose("tasks", "projects p WHERE p.user_id = auth.uid()"),
    loose("orders", "shops s WHERE s.owner_id = auth.uid()"),
    loose("posts", "staff s WHERE s.role = 'admin'"),
  ],
});

ruleTests(RULE, "questions about the caller, with a schema", {
  dialects: ["postgresql"],
  schema: `
    CREATE TABLE shops (id int PRIMARY KEY, name text, kind text, active boolean, owner_id uuid);
    CREATE TABLE profiles (id int PRIMARY KEY, user_id uuid, role text, shop_id int REFERENCES shops);
    CREATE TABLE admins (id int PRIMARY KEY, user_id uuid, zip_code text);
    CREATE TABLE members (id int PRIMARY KEY, user_id uuid, role text, shop_id int REFERENCES shops);
    CREATE TABLE badges (id int PRIMARY KEY, profile_id int REFERENCES profiles);
    CREATE TABLE orders (id int PRIMARY KEY, shop_id int REFERENCES shops, admin_id int, buyer uuid, zip_code text);
    CREATE TABLE holidays (id int PRIMARY KEY)`,
  valid: [
    policy("orders", "profiles WHERE user_id = auth.uid() AND role = 'admin'"),
    policy("orders", "admins WHERE user_id = auth.uid()"),
    policy("orders", "members WHERE user_id = auth.uid() AND role = 'super_admin'"),
    policy(
      "orders",
      "shops s JOIN members m ON m.shop_id = s.id WHERE m.user_id = auth.uid() AND s.kind = 'head office'",
    ),
    policy("holidays", "badges WHERE profile_id IN (SELECT p.id FROM profiles p WHERE p.user_id = auth.uid())"),
    policy("holidays", "shops s WHERE s.owner_id = auth.uid()"),
    policy("orders", "members JOIN shops ON shops.id = shop_id WHERE user_id = auth.uid() AND kind = 'head office'"),
    policy("storage.objects", "shops s WHERE s.id::text = (storage.foldername(objects.name))[1]"),
    policy("storage.objects", "shops WHERE owner_id = auth.uid() AND name = 'Head office'"),
    policy("storage.objects", "shops s WHERE s.owner_id = auth.uid() AND s.id = 1 AND s.name = s.kind"),
    "CREATE POLICY p ON orders USING (buyer = auth.uid() AND EXISTS (SELECT 1 FROM members m WHERE m.user_id = auth.uid()))",
  ],
  invalid: [
    loose("orders", "members WHERE user_id = auth.uid()"),
    loose("orders", "members WHERE user_id = auth.uid() AND role = 'admin'"),
    [loose("orders", "shops s WHERE s.owner_id = auth.uid() AND s.active"), /add orders\.shop_id = s\.id/],
    loose("orders", "shops s JOIN members m ON m.shop_id = s.id WHERE m.user_id = auth.uid()"),
    "CREATE POLICY p ON orders USING (buyer = auth.uid() AND «EXISTS» (SELECT 1 FROM shops s WHERE s.owner_id = auth.uid()))",
    [loose("shops", "profiles p WHERE p.user_id = auth.uid() AND p.shop_id = id"), /p\.id hides shops\.id/],
    [
      loose("storage.objects", "shops s WHERE s.owner_id = auth.uid() AND s.id::text = (storage.foldername(name))[1]"),
      /s\.name hides objects\.name.*write objects\.name/,
    ],
    loose("storage.objects", "shops s WHERE s.owner_id = auth.uid() AND s.id::text = (storage.foldername(s.name))[1]"),
    loose(
      "storage.objects",
      "members m JOIN shops s ON s.id = m.shop_id WHERE m.user_id = auth.uid() AND m.shop_id::text = split_part(name, '/', 1)",
    ),
  ],
});

const TENANTS = `
  CREATE TABLE teams (id int PRIMARY KEY);
  CREATE TABLE roles (id int PRIMARY KEY, name text);
  CREATE TABLE user_roles (user_id uuid, role_id int REFERENCES roles, team_id int REFERENCES teams, active boolean);
  CREATE TABLE team_members (user_id uuid, role text, team_id int REFERENCES teams);
  CREATE TABLE tickets (id int PRIMARY KEY, assigned_team_id int REFERENCES teams);
  CREATE TABLE contests (id int PRIMARY KEY, album_id int, team_id int REFERENCES teams);
  CREATE TABLE files (id int PRIMARY KEY, team_id int REFERENCES teams, is_open boolean)`;
const HAS_ROLE = "«EXISTS» (SELECT 1 FROM user_roles WHERE user_id = auth.uid())";
const SIDE_QUESTIONS = [
  "SELECT true FROM files WHERE «EXISTS» (SELECT id FROM files WHERE team_id = $1)",
  loose("files", "team_members WHERE user_id = auth.uid() AND role = 'platform_staff'"),
  `CREATE POLICY p ON files USING («EXISTS» (SELECT 1 FROM team_members m WHERE m.user_id = auth.uid() AND m.role = 'admin')
    OR EXISTS (SELECT 1 FROM team_members m WHERE m.user_id = auth.uid() AND m.team_id = files.team_id))`,
  loose(
    "files",
    "user_roles u JOIN roles r ON r.id = u.role_id WHERE u.user_id = auth.uid() AND r.name IN ('root', 'b')",
  ),
  loose("roles", "user_roles WHERE user_id = (SELECT auth.uid())"),
  loose("tickets", "team_members WHERE user_id = auth.uid()"),
  `CREATE POLICY p ON files USING (is_open OR (team_id = my_team_id() AND ${HAS_ROLE}))`,
  "SELECT * FROM files f WHERE f.is_open AND «EXISTS» (SELECT 1 FROM contests c WHERE c.album_id = $1)",
];

ruleTests(RULE, "side questions", {
  dialects: ["postgresql"],
  schema: TENANTS,
  valid: SIDE_QUESTIONS,
  invalid: [
    loose("files", "user_roles WHERE user_id = auth.uid() AND active"),
    loose("teams", "team_members WHERE user_id = auth.uid() AND role = 'admin'"),
    `CREATE POLICY p ON files USING (is_open AND ${HAS_ROLE})`,
    `CREATE POLICY p ON files USING (team_id = my_team_id() OR ${HAS_ROLE})`,
    "SELECT * FROM files f WHERE «EXISTS» (SELECT 1 FROM contests c WHERE c.album_id = $1)",
    "SELECT * FROM files f WHERE f.is_open AND «EXISTS» (SELECT 1 FROM team_members m WHERE m.user_id = $1)",
    "SELECT * FROM teams t WHERE t.id > 1 AND «EXISTS» (SELECT 1 FROM contests c WHERE c.album_id = $1)",
  ],
});

ruleTests(RULE, "side questions under pedantic", {
  dialects: ["postgresql"],
  schema: TENANTS,
  pedantic: true,
  invalid: SIDE_QUESTIONS,
});

const GUARDS = [
  "UPDATE plans SET active = false WHERE NOT «EXISTS» (SELECT * FROM subscribers)",
  "UPDATE plans SET price = 1 WHERE «EXISTS» (SELECT 1 FROM information_schema.columns c WHERE c.table_name LIKE 'a%')",
  "INSERT INTO perks SELECT p.id, 'x' FROM plans p WHERE NOT «EXISTS» (SELECT 1 FROM perks k WHERE k.code = 'x')",
  "DO $$ BEGIN DELETE FROM plans p WHERE p.code = 'a' AND «EXISTS» (SELECT 1 FROM plans q WHERE q.code = 'b'); END $$",
];

ruleTests(RULE, "guards in a migration", {
  dialects: ["postgresql"],
  filename: "migrations/2_fill.sql",
  valid: GUARDS,
  invalid: [
    "DELETE FROM plans p WHERE NOT «EXISTS» (SELECT 1 FROM subscribers s WHERE s.cancelled_at IS NULL)",
    "DELETE FROM plans p WHERE NOT «EXISTS» (SELECT 1 FROM subscribers s WHERE s.plan_id = s.id AND s.kind = 'a')",
    "DELETE FROM plans p WHERE NOT «EXISTS» (SELECT 1 FROM plan_perks k WHERE k.code = 'x')",
    "INSERT INTO bare_plans SELECT p.id FROM plans p WHERE NOT «EXISTS» (SELECT 1 FROM plan_perks k WHERE k.code = 'x')",
    "CREATE VIEW v AS SELECT * FROM plans WHERE «EXISTS» (SELECT * FROM subscribers)",
    "CREATE FUNCTION f() RETURNS void LANGUAGE sql AS $$ DELETE FROM plans WHERE «EXISTS» (SELECT * FROM subscribers) $$",
  ],
});

ruleTests(RULE, "guards under pedantic", {
  dialects: ["postgresql"],
  filename: "migrations/2_fill.sql",
  pedantic: true,
  invalid: GUARDS,
});

ruleTests(RULE, "a warehouse's keys", {
  schema: `
    CREATE TABLE guest (g_guest_sk int, g_town text);
    CREATE TABLE stays (st_paying_guest_sk int, st_nights int);
    CREATE TABLE seasons (se_season_sk int, se_year int)`,
  valid: ["SELECT g_town FROM guest WHERE EXISTS (SELECT 1 FROM seasons WHERE se_year = 2020)"],
  invalid: [
    "SELECT g_town FROM guest WHERE «EXISTS» (SELECT 1 FROM stays WHERE st_nights = 2)",
    "SELECT st_nights FROM stays WHERE «EXISTS» (SELECT 1 FROM guest WHERE g_town = 'Ely')",
  ],
});
