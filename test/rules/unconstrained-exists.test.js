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
