import { kindOfCode } from "../../src/libraries/kind-of-code.ts";
import { outline } from "../support/catalog.js";
import { schemaOfCode } from "../support/code.js";

const PLAIN = `import { Sequelize, DataTypes, Model, Op } from "sequelize";
  const db = new Sequelize({ dialect: "postgres", define: { timestamps: false } });`;
const DECORATED = `import { Model, Table, Column, DataType, PrimaryKey, AllowNull, Unique, Index, CreatedAt, DeletedAt,
  ForeignKey, BelongsTo, HasMany, BelongsToMany, DefaultScope, createIndexDecorator } from "sequelize-typescript";`;
const TWO = `const User = db.define("User", {}); const Team = db.define("Team", {});`;

const read = (code, others) => schemaOfCode({ "models.ts": code }, { others });
const tables = async (code, others) => outline((await read(code, others)).catalog);

test.each([
  [`db.define("Person", { a: DataTypes.STRING(3), b: DataTypes.VIRTUAL })`, "people(id!,a) primary:id"],
  [`db.define("Person", {}, { freezeTableName: true, schema: "s" })`, "s.person(id!) primary:id"],
  [
    `db.define("ApiKey", { lastUsed: DataTypes.DATE }, { underscored: true, timestamps: true, paranoid: true, updatedAt: false })`,
    "api_keys(id!,last_used,created_at!,deleted_at) primary:id",
  ],
  [
    `class A extends Model {} const columns = { k: { type: DataTypes.INTEGER, primaryKey: true, field: "key" } };
    A.init(columns, { sequelize: db, modelName: "box", version: true })`,
    "boxes(key!,version!) primary:key",
  ],
  [
    `class A extends Model { static init(sequelize) { return super.init({ a: DataTypes.TEXT }, { sequelize, tableName: "t" }) } }
    A.init(db)`,
    "t(id!,a) primary:id",
  ],
  [
    `const text = DataTypes.TEXT;
    db.define("t", { a: { type: text, unique: "u" }, b: { type: text, unique: "u" }, c: { type: text, unique: true },
      d: { type: text, allowNull: false, references: { model: "others", key: "k" } } }, { indexes: [{ fields: ["b", { name: "c" }] }] })`,
    "ts(id!,a,b,c,d!) primary:id unique:c foreign:d>others unique:a,b index:b,c",
  ],
  [
    `${TWO} User.belongsTo(Team); User.belongsTo(User, { as: "boss" }); Team.hasMany(User)`,
    "teams(id!) primary:id; users(id!,teamid,bossid) primary:id foreign:teamid>teams foreign:bossid>users",
  ],
  [
    `${TWO} Team.hasOne(User, { as: "leads" }); Team.hasMany(User, { foreignKey: { name: "t", allowNull: false }, constraints: false })`,
    "teams(id!) primary:id; users(id!,leadid,t!) primary:id foreign:leadid>teams",
  ],
  [
    `${TWO} User.belongsToMany(Team, { through: "seats" }); Team.belongsToMany(User, { through: "seats", foreignKey: "t" })`,
    "seats(userid!,t!) primary:userid,t foreign:userid>users foreign:t>teams; teams(id!) primary:id; users(id!) primary:id",
  ],
  [
    `const User = db.define("User", {}); const Tie = db.define("Tie", { k: { type: DataTypes.INTEGER, primaryKey: true } });
    User.belongsToMany(User, { as: "friends", through: { model: Tie } })`,
    "ties(k!,userid,friendid) primary:k foreign:userid>users foreign:friendid>users unique:userid,friendid; users(id!) primary:id",
  ],
  [`db.define("t", { a: DataTypes.TEXT }).removeAttribute("id")`, "ts(a)"],
  [
    `const A = db.define("A", {}, { tableName: "as", timestamps: true, underscored: true }); A.belongsToMany(A, { as: "bs", through: "j" })`,
    "as(id!,created_at!,updated_at!) primary:id; j(a_id!,b_id!) primary:a_id,b_id foreign:a_id>as foreign:b_id>as",
  ],
])("models give tables: %s", async (code, expected) => expect(await tables(PLAIN + code)).toBe(expected));

test.each([
  [`db.define("t", { a: DataTypes.TEXT, ...more })`, "ts(a,…)"],
  [`db.define("t", { a: { type: DataTypes.TEXT, field: name } })`, "ts(id!,…) primary:id"],
  [`db.define("t", {}, options)`, "ts(id!,…) primary:id"],
  [`db.define("t", {}, { indexes: [{ unique: true, fields: ["id", other] }] })`, "ts(id!,…) primary:id"],
  [`db.define("t", {}).belongsTo(elsewhere, { foreignKey: "k" })`, "ts(id!,k,…) primary:id"],
  [`db.define("t", {}); for (const each of all) each.belongsTo(owner)`, "ts(id!,…) primary:id"],
  [
    `class Base extends Model { static init(own, options) { super.init({ ...own, by: DataTypes.TEXT }, options) } }
    class T extends Base {} T.init({}, { sequelize: db })`,
    "ts(id!,…) primary:id",
  ],
])("what cannot be read leaves the table incomplete: %s", async (code, expected) =>
  expect(await tables(PLAIN + code)).toBe(expected),
);

test("a table whose name is not known is reported", async () => {
  const { files } = await read(`${PLAIN}\ndb.define(name, { a: DataTypes.TEXT })`);
  expect(files).toMatchObject([{ line: 3, statements: [], problem: expect.stringContaining("run time") }]);
});

test("factories are related by their associate", async () => {
  const { catalog, models } = await schemaOfCode({
    "post.js": `module.exports = (sequelize, DataTypes) => {
      const Post = sequelize.define("post", { byId: { type: DataTypes.UUID, field: "by" } }, { timestamps: false });
      Post.associate = (models) => { Post.belongsTo(models.User, { as: "author", foreignKey: "byId" }) };
      return Post }`,
    "user.js": `const { Model } = require("sequelize");
      module.exports = (sequelize) => {
        class User extends Model { static associate({ post }) { this.hasMany(post, { foreignKey: "byId" }) } }
        User.init({}, { sequelize, defaultScope: { where: { isActive: true } } });
        return User }`,
  });
  expect(outline(catalog)).toBe(
    "posts(id!,by) primary:id foreign:by>users; users(id!,createdat!,updatedat!) primary:id",
  );
  expect(models).toMatchObject([
    {
      name: "post",
      fields: [{ name: "id" }, { name: "byId", column: "by" }],
      associations: [{ name: "author", target: "User", holdsKey: true, columns: ["by"], references: ["id"] }],
    },
    {
      spelling: "Users",
      isScoped: true,
      associations: [{ name: "posts", target: "post", isMany: true, columns: ["id"], references: ["by"] }],
    },
  ]);
  expect(models[0].isScoped).toBeUndefined();
});

test("decorated classes inherit, and take keys from @ForeignKey", async () => {
  const base = `${DECORATED} export default class Base extends Model {
    @PrimaryKey @Column(DataType.UUID) key: string; @CreatedAt made: Date; @DeletedAt gone: Date }`;
  const { catalog, models } = await read(
    `${DECORATED} import Base from "./base"; const Both = createIndexDecorator({ unique: true });
    @DefaultScope(() => ({ where: { isOpen: true } })) @Table({ modelName: "team", updatedAt: false })
    export class Team extends Base { @HasMany(() => User) users; @BelongsToMany(() => User, () => Seat, "t", "u") guests }
    @Table({ timestamps: false }) export class User extends Model {
      @Both @Unique @AllowNull(false) @Column email: string;
      @Both @Index @ForeignKey(() => Team) @Column({ field: "home" }) homeId: string;
      @BelongsTo(() => Team) team }
    @Table({ tableName: "seats", timestamps: false }) class Seat extends Model {}`,
    { "base.ts": base },
  );
  expect(outline(catalog).split("; ")).toEqual([
    "seats(t!,u!) primary:t,u foreign:t>teams foreign:u>users",
    "teams(key!,made!,gone) primary:key",
    "users(id!,email!,home) primary:id foreign:home>teams unique:email unique:email,home index:home",
  ]);
  expect(models[0]).toMatchObject({
    name: "Team",
    registeredAs: "team",
    isScoped: true,
    associations: [
      { name: "users", columns: ["key"], references: ["home"] },
      { name: "guests", through: { table: { name: "seats" }, from: ["t"], to: ["u"] } },
    ],
  });
});

test("version 7's decorators need no @Table", async () => {
  const code = `import { Model, DataTypes } from "@sequelize/core";
    import { Table, Attribute, NotNull, ColumnName, BelongsTo } from "@sequelize/core/decorators-legacy";
    @Table.Abstract({ timestamps: false }) class Base extends Model { @Attribute(DataTypes.TEXT) @NotNull a: string }
    export class Note extends Base { @Attribute(DataTypes.INTEGER) @ColumnName("up") parentId; @BelongsTo(() => Note, "parentId") parent }`;
  expect(await tables(code)).toBe("notes(id!,a!,up) primary:id foreign:up>notes");
});

test.each([
  ["module.exports = (sequelize, DataTypes) => sequelize.define('a', {})", "models"],
  ["import { Model } from 'sequelize'; class A extends Model {} A.init({}, {})", "models"],
  ["import { Op } from 'sequelize'; Sentry.init({ dsn })", undefined],
  ["const { User, Post } = require('./models'); User.hasMany(Post)", "models"],
  ["customElements.define('a-b', Element)", undefined],
])("a file of models is told by its text: %s", (text, kind) => expect(kindOfCode(text)).toBe(kind));

const CREATE = `await q.createTable("t", { id: { type: Sequelize.UUID, primaryKey: true }, a: Sequelize.TEXT });`;
const migrated = (step) => read(`module.exports = { async up(q, Sequelize) { ${CREATE} ${step} } }`);

test.each([
  ["", "t(id!,a) primary:id"],
  [
    `await q.addColumn("t", "b", { type: Sequelize.UUID, allowNull: false, references: { model: "u" } }, { transaction })`,
    "t(id!,a,b!) primary:id foreign:b>u",
  ],
  [`await q.sequelize.transaction(() => q.removeColumn({ tableName: "t" }, "a"))`, "t(id!) primary:id"],
  [`await q.renameColumn("t", "a", "b"); await q.renameTable("t", "u")`, "u(id!,b) primary:id"],
  [`await q.changeColumn("t", "a", { type: Sequelize.TEXT, allowNull: false })`, "t(id!,a!) primary:id"],
  [`await q.addIndex("t", { fields: ["a"], unique: true })`, "t(id!,a) primary:id unique:a"],
  [`await q.addIndex("t", [Sequelize.fn("lower", Sequelize.col("a"))])`, "t(id!,a) primary:id index:a"],
  [`await q.addIndex("t", ["a", "id"]); await q.removeIndex("t", "t_a_id")`, "t(id!,a) primary:id"],
  [`await q.addIndex("t", ["a"]); await q.removeIndex("t", ["a"])`, "t(id!,a) primary:id"],
  [
    `await q.addConstraint("t", { type: "foreign key", fields: ["a"], references: { table: "u", field: "id" } })`,
    "t(id!,a) primary:id foreign:a>u",
  ],
  [
    `await q.addConstraint("t", ["a"], { type: "unique" }); await q.removeConstraint("t", "t_a_uk")`,
    "t(id!,a) primary:id",
  ],
  [`await q.addColumn("t", name, Sequelize.TEXT)`, "t(id!,a,…) primary:id"],
  [`await q.dropTable("t")`, ""],
])("a queryInterface's steps are read: %s", async (step, expected) =>
  expect(outline((await migrated(step)).catalog)).toBe(expected),
);

test("a partial index keeps its condition", async () => {
  const step = `await q.addIndex("t", ["id"], { where: { a: null, id: { [Sequelize.Op.ne]: null } } })`;
  expect((await migrated(step)).catalog.all()[0].constraints[1].predicate).toEqual([
    { columns: ["a"], test: "null" },
    { columns: ["id"], test: "not null" },
  ]);
});

test("another tool's methods of the same names are not read", async () =>
  expect(await tables(`exports.up = (db) => db.createTable("t", { id: "id" })`)).toBe(""));
