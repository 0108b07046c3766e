import { PRODUCT, sqllint, sqllintJson } from "../support/command.js";
import { project } from "../support/project.js";

const SCHEMA = `
model User {
  id     Int     @id
  orders Order[]
  @@map("users")
}

model Order {
  buyerId Int    @map("buyer_id")
  slug    String
  buyer   User   @relation(fields: [buyerId], references: [id])
  @@unique([buyerId, slug])
  @@map("orders")
}`;

test("@map and @@map name the columns, keys and tables", () => {
  const pinned = "SELECT * FROM users, orders WHERE id = 1 AND buyer_id = 2 AND slug = 'a'";
  const { findings } = sqllintJson(project({ "prisma/schema.prisma": SCHEMA, "a.sql": PRODUCT + pinned }));
  expect(findings).toMatchObject([{ line: 1, help: expect.stringContaining("add orders.buyer_id = users.id") }]);
});

test("the help quotes a PostgreSQL column with capitals", () => {
  const schema = `datasource db {\n provider = "postgresql"\n}\n${SCHEMA.replace('@map("buyer_id")', "")}`;
  expect(sqllint(project({ "schema.prisma": schema, "a.sql": PRODUCT })).stdout).toContain(
    'add orders."buyerId" = users.id',
  );
});

test("a broken schema fails the run only if it was asked for, and the files are still linted", () => {
  const cwd = project({ "schema.prisma": "model {{{", "a.sql": PRODUCT });
  const output = {
    stdout: expect.stringContaining("cartesian-product"),
    stderr: expect.stringContaining("schema.prisma: not a valid Prisma schema"),
  };
  expect(sqllint(cwd)).toMatchObject({ status: 1, ...output });
  expect(sqllint(cwd, ["--schema", "schema.prisma"])).toMatchObject({ status: 2, ...output });
});
