import { outline } from "../support/catalog.js";
import { schemaOfCode } from "../support/code.js";

const IMPORTS = `import { Entity, ViewEntity, ChildEntity, TableInheritance, Column, ViewColumn, PrimaryColumn,
  PrimaryGeneratedColumn, CreateDateColumn, DeleteDateColumn, VersionColumn, VirtualColumn, Index, Unique, OneToOne,
  ManyToOne, OneToMany, ManyToMany, JoinColumn, JoinTable, ForeignKey, Tree, TreeParent, TreeChildren, BaseEntity,
  EntitySchema, Table, TableColumn, TableIndex, TableForeignKey } from "typeorm";`;
const ID = "@PrimaryGeneratedColumn() id: number;";
const USER = `@Entity() class User { ${ID} }`;

const read = (code, settings) => schemaOfCode({ "entities.ts": IMPORTS + code }, settings);
const tables = async (code, settings) => outline((await read(code, settings)).catalog);

test.each([
  [`@Entity() export class APIKeyV2 extends BaseEntity { ${ID} }`, "api_key_v2(id!) primary:id"],
  [`@Entity("a", { schema: "s" }) export default class X { ${ID} }`, "s.a(id!) primary:id"],
  [`const NAME = "a"; @Entity({ name: NAME }) class X { ${ID} }`, "a(id!) primary:id"],
  ["@ViewEntity({ expression: 'SELECT 1' }) class V { @ViewColumn() n: number }", "v(n,…)"],
  [
    `@Entity() class A { @PrimaryColumn("int", { name: "k" }) key; @Column({ nullable: true, unique: true }) b: string;
      @CreateDateColumn() c; @DeleteDateColumn() d; @VersionColumn() e; @VirtualColumn({ query }) f; g = 1 }`,
    "a(k!,b,c!,d,e!) primary:k unique:b",
  ],
  [
    `@Index(["n"]) abstract class Base { ${ID} @Column() n: string }
    const Dated = (base) => { class Mixed extends base { @Column() at: Date } return Mixed };
    @Entity() class A extends Dated(Base) { @Column({ nullable: true }) n: string }`,
    "a(id!,n,at!) primary:id index:n",
  ],
  [
    `class Name { @Column() @Index() first: string }
    @Entity() class A { ${ID} @Column(() => Name) name; @Column(() => Name, { prefix: false }) bare }`,
    "a(id!,namefirst!,first!) primary:id index:namefirst index:first",
  ],
  [
    `@Entity() @TableInheritance({ column: { name: "kind" } }) class A { ${ID} }
    @ChildEntity() class B extends A { @Column() b: string }`,
    "a(id!,kind!,b) index:kind primary:id",
  ],
  [
    `${USER} @Entity() @Unique("u", ["owner", "n"]) @Index((a) => [a.n], { unique: true })
    class A { @Column({ name: "m" }) n: string; @ManyToOne("User", { nullable: false }) owner }`,
    "a(m!,ownerid!) foreign:ownerid>user unique:ownerid,m unique:m; user(id!) primary:id",
  ],
  [
    `${USER} @Entity() class A { @OneToOne(() => User) @JoinColumn({ name: "u" }) user; @Column() @ForeignKey(() => User) v }`,
    "a(v!,u) foreign:u>user unique:u foreign:v>user; user(id!) primary:id",
  ],
  [
    `@Entity() class P { @PrimaryColumn() a; @PrimaryColumn() b }
    @Entity() class C { @ManyToOne(() => P) @JoinColumn([{ name: "y", referencedColumnName: "b" }, { name: "x", referencedColumnName: "a" }]) p;
      @ManyToOne(() => P, { createForeignKeyConstraints: false }) q }`,
    "c(y,x,qa,qb) foreign:y,x>p; p(a!,b!) primary:a,b",
  ],
  [
    `@Entity() class A { ${ID} @ManyToMany(() => A) @JoinTable() bestFriends }`,
    "a(id!) primary:id; a_best_friends_a(aid_1!,aid_2!) index:aid_1 foreign:aid_1>a index:aid_2 foreign:aid_2>a primary:aid_1,aid_2",
  ],
  [
    `@Entity() @Tree("materialized-path") class A { ${ID} @TreeParent() parent; @TreeChildren() children }`,
    "a(id!,mpath,parentid) foreign:parentid>a primary:id",
  ],
  [
    `const Money = (name) => Column("int", { name }); const Slug = () => (target, key) => { Column()(target, key) };
    @Entity() class A { @Money("cents") price; @Slug() slug }`,
    "a(cents!,slug!)",
  ],
  [
    `export const U = new EntitySchema({ name: "AppUser", columns: { id: { type: Number, primary: true }, n: { name: "m", nullable: true } },
      relations: { boss: { type: "many-to-one", target: "AppUser" } }, uniques: [{ columns: ["n"] }] })`,
    "app_user(id!,m,bossid) foreign:bossid>app_user primary:id unique:m",
  ],
])("entities give tables: %s", async (code, expected) => expect(await tables(code)).toBe(expected));

test.each([
  `@Entity() class A { ${ID} @Column({ name: process.env.NAME }) b }`,
  `import { Base } from "./missing"; @Entity() class A extends Base { ${ID} }`,
  `import { Money } from "./missing"; @Entity() class A { ${ID} @Money() b }`,
  `@Entity() class A { ${ID} @ManyToOne("Elsewhere") b }`,
  `@Entity() @Index("i", { synchronize: false }) class A { ${ID} }`,
  `@Entity() @Unique(["id", other]) class A { ${ID} }`,
  `@Entity() class A { ${ID} } new DataSource({ namingStrategy: new Ours() })`,
])("what cannot be read leaves the table incomplete: %s", async (code) =>
  expect(await tables(code)).toBe("a(id!,…) primary:id"),
);

test("a table whose name is not known is reported", async () => {
  const { files, catalog } = await read(`\n@Entity(process.env.NAME) class A { ${ID} }`);
  expect(catalog.all()).toEqual([]);
  expect(files).toMatchObject([{ line: 5, problem: expect.stringContaining("table of A") }]);
});

test("a partial index keeps its condition", async () => {
  const { catalog } = await read(`@Entity() class A { @Index({ where: '"goneAt" IS NULL' }) @Column() goneAt }`);
  expect(catalog.all()[0].constraints).toMatchObject([{ predicate: [{ columns: ["goneat"], test: "null" }] }]);
});

test.each([
  ["", { casing: "snake_case" }],
  ["new DataSource({ namingStrategy: new SnakeNamingStrategy() })", {}],
])("names may be in snake case: %s %j", async (source, options) => {
  const code = `${USER} @Entity() class A { @Column() firstName; @ManyToOne(() => User) madeBy } ${source}`;
  expect(await tables(code, { options })).toContain("a(first_name!,made_by_id) foreign:made_by_id>user");
});

test("models have the names that code uses, also where they are only imported", async () => {
  const tag = `${IMPORTS} import { Post } from "./entities";
    @Entity("Tags") export class Tag { ${ID} @ManyToMany(() => Post, (post) => post.tags) posts; @OneToMany(() => Post, "main") led }`;
  const { models } = await read(
    `import { Tag } from "./tag"; @Entity() export class Post { @PrimaryColumn({ name: "post_no" }) no;
      @ManyToOne(() => Tag) main; @ManyToMany(() => Tag) @JoinTable({ name: "pt", joinColumn: { name: "p" } }) tags }`,
    { others: { "tag.ts": tag } },
  );
  expect(models).toMatchObject([
    {
      name: "Post",
      fields: [{ name: "no", column: "post_no" }],
      primaryKey: ["no"],
      associations: [
        { name: "main", target: "Tag", isMany: false, holdsKey: true, columns: ["mainId"], references: ["id"] },
        { name: "tags", columns: ["post_no"], through: { table: { name: "pt" }, from: ["p"], to: ["tagsId"] } },
      ],
    },
    {
      name: "Tag",
      spelling: "Tags",
      associations: [
        { name: "posts", isMany: true, references: ["post_no"], through: { from: ["tagsId"], to: ["p"] } },
        { name: "led", isMany: true, holdsKey: false, columns: ["id"], references: ["mainId"] },
      ],
    },
  ]);
});

const CREATE = `await q.createTable(new Table({ name: "t", columns: [{ name: "id", type: "int", isPrimary: true },
  new TableColumn({ name: "a", type: "int", isNullable: true })] }));`;

test.each([
  ["", "t(id!,a) primary:id"],
  [`await q.addColumn("t", new TableColumn({ name: "b", isUnique: true }))`, "t(id!,a,b!) primary:id unique:b"],
  [`const t = await q.getTable("t"); await q.dropColumns(t, ["a"])`, "t(id!) primary:id"],
  [`await q.renameColumn("t", "a", "b"); await q.renameTable("t", "u")`, "u(id!,b) primary:id"],
  [`await q.changeColumn("t", "a", new TableColumn({ name: "b", type: "text" }))`, "t(id!,b!) primary:id"],
  [`await q.dropPrimaryKey("t"); await q.createPrimaryKey("t", ["id", "a"])`, "t(id!,a!) primary:id,a"],
  [`await q.createIndex("t", new TableIndex({ columnNames: ["a"], isUnique: true }))`, "t(id!,a) primary:id unique:a"],
  [
    `const key = new TableForeignKey({ columnNames: ["a"], referencedTableName: "t", referencedColumnNames: ["id"] });
    await q.createForeignKeys("t", [key])`,
    "t(id!,a) primary:id foreign:a>t",
  ],
  [`await q.query('ALTER TABLE t DROP CONSTRAINT "PK_eb88175348bc656de27db7918a7"')`, "t(id!,a)"],
  [`await q.dropForeignKey("t", keys.find(isOurs))`, "t(id!,a,…) primary:id"],
  [`await q.addColumn(name, new TableColumn({ name: "b" }))`, "t(id!,a,…) primary:id"],
  [`await q.dropTable("t")`, ""],
])("a QueryRunner's steps are read: %s", async (step, expected) =>
  expect(await tables(`export class M { async up(q) { ${CREATE} ${step} } }`)).toBe(expected),
);
