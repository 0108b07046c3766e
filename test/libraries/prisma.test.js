import { Schema } from "../../src/catalog/schema.ts";
import { readSchemaFiles } from "../../src/libraries/read-schema.ts";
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
    stderr: expect.stringContaining("schema.prisma:1: not a valid Prisma schema: This line is invalid"),
  };
  expect(sqllint(cwd)).toMatchObject({ status: 1, ...output });
  expect(sqllint(cwd, ["--schema", "schema.prisma"])).toMatchObject({ status: 2, ...output });
});

async function read(...texts) {
  const files = await readSchemaFiles(
    texts.map((text, index) => ({ path: `${index}.prisma`, text })),
    {},
  );
  const describe = ({ name, isView, columns, constraints }) => [
    `${isView ? "view " : ""}${name}(${columns.map((column) => column.name + (column.isNotNull ? "" : "?"))})`,
    ...constraints.map(
      (key) => `${key.predicate ? "partial " : ""}${key.kind}:${key.columns}${key.table ? `>${key.table.name}` : ""}`,
    ),
  ];
  return {
    ...files[0],
    tables: new Schema(files).catalog
      .all()
      .map((table) => describe(table).join(" "))
      .sort(),
  };
}

test.each([
  [
    "comments",
    "/** a { */\nmodel A { \n /* b\n } */\n größe Int @id // }\n}\nenum R { X\n Y\n}",
    ["a(größe) primary:größe"],
  ],
  [
    "the settings of older versions",
    `generator c {\n provider = "x"\n previewFeatures = [\n"metrics"]\n}
     datasource db {\n provider = "postgresql"\n url = "postgres://h/{d}"\n extensions = [vector]\n}
     model A {\n id Int @id\n url String?\n}`,
    ["a(id,url?) primary:id"],
  ],
  ["views", "view V {\n id Int @id\n}\nview W {\n x Int\n}", ["view v(id) primary:id", "view w(x)"]],
  [
    "what the client ignores",
    'model A {\n x Int @ignore\n at Unsupported("point")? @map("place")\n @@index([at])\n @@ignore\n}',
    ["a(x,place?) index:place"],
  ],
  [
    "partial keys",
    'model A {\n id Int @id\n x Int\n y Int @unique(where: raw("x > 0"))\n @@unique([x], where: raw("y > 0"))\n}',
    ["a(id,x,y) primary:id partial unique:y partial unique:x"],
  ],
  [
    "many-to-many relations",
    "model Tag {\n id Int @id\n posts Post[]\n}\nmodel Post {\n id Int @id\n tags Tag[]\n}",
    ["_posttotag(a,b) primary:a,b index:b foreign:a>post foreign:b>tag", "post(id) primary:id", "tag(id) primary:id"],
  ],
])("reads %s", async (_, text, tables) => expect((await read(text)).tables).toEqual(tables));

test("a problem is placed in its own file, on its own line", async () => {
  const main = 'datasource db {\n provider = "mysql"\n url = env("U")\n}';
  expect(await read(main, "/* a\n b */\nview V {\n x Int\n}\nmodel A {\n id Nope @id\n}")).toMatchObject({
    path: "1.prisma",
    line: 7,
    problem: expect.stringContaining('"Nope"'),
    dialect: "mysql",
  });
});

test("gives the names that the client uses", async () => {
  const [user, order] = (await read(SCHEMA.replace("slug])", 'slug], name: "bySlug")'))).models;
  expect(user).toMatchObject({
    primaryKey: ["id"],
    associations: [{ name: "orders", isMany: true, holdsKey: false, columns: ["id"], references: ["buyer_id"] }],
  });
  expect(order).toMatchObject({
    name: "Order",
    spelling: "orders",
    fields: [{ name: "buyerId", column: "buyer_id" }, { name: "slug" }],
    associations: [{ target: "User", holdsKey: true, columns: ["buyer_id"], references: ["id"] }],
    compoundKeys: { bySlug: ["buyerId", "slug"] },
  });
});
