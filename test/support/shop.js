/** The schema that most tests share. */
export const SHOP = `
CREATE TABLE users (id int PRIMARY KEY, tenant_id int, email text UNIQUE, is_admin boolean, country text);
CREATE TABLE orders (id int PRIMARY KEY, tenant_id int, user_id int REFERENCES users (id), status text, total int);
CREATE TABLE items (id int PRIMARY KEY, tenant_id int, order_id int REFERENCES orders (id), price int);
CREATE TABLE countries (code text PRIMARY KEY, name text);
CREATE TABLE flags (name text, enabled boolean);`;

export const BY_TENANT = { tables: { users: "tenant_id", orders: "tenant_id", items: "tenant_id" } };
export const TWO_DATABASES = { main: ["users", "orders"], billing: ["payments"] };
