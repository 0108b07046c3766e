import { expectMarks, lint } from "../support/lint.js";

const settings = { filename: "a.ts", sharding: { tables: { t: "k" } } };
const inFunction = (body) => `async function f(a, b, rest) { ${body} }`;
const check = (body) => expectMarks(inFunction(body), settings);

describe("text that is built in steps", () => {
  test.each([
    "let q = 'SELECT * FROM «t» WHERE x = 1'; if (a) q += ' AND k = 1'; db.query(q)",
    "let q = 'SELECT * FROM t WHERE x = 1'; q += ' AND k = 1'; if (a) q += ' AND y = 1'; db.query(q)",
    "let q = 'SELECT * FROM «t»'; q = q + ' WHERE x = 1'; q = `${q} LIMIT 1`; return db.query(q)",
    "let q = 'SELECT * FROM t WHERE true'; q += rest; db.query(q)",
    "let w; if (a) w = 'k = 1'; else w = 'k = 2'; db.query(`SELECT * FROM t WHERE ${w}`)",
    "let w = 'k = 1'; if (a) w = 'x = 2'; db.query(`SELECT * FROM «t» WHERE ${w}`)",
    "const q = SQL`SELECT * FROM «t» WHERE x = ${a}`; if (b) q.append(SQL` AND k = ${b}`); db.query(q)",
    "const q = SQL`SELECT * FROM t WHERE x = ${a}`; q.append(' AND y = 1').append(SQL` AND k = ${b}`); db.query(q)",
  ])("%s", check);

  test("counts as one statement", async () => {
    const code = inFunction("let q = 'SELECT * FROM t WHERE k = 1'; if (a) q += ' AND x = 1'; db.query(q)");
    expect((await lint(code, settings)).summary).toMatchObject({ statements: 1, analyzed: 1 });
  });

  test("is silenced by a comment above its first string", () =>
    check("// sqllint-disable-next-line\nlet q = 'SELECT 1';\nq += ' FROM t';\ndb.query(q)".replace("//", "\n//")));
});

describe("lists of conditions", () => {
  const run = "db.query(`SELECT * FROM «t» ${c.length ? 'WHERE ' + c.join(' AND ') : ''}`)";
  const quiet = run.replace(/[«»]/g, "");
  test.each([
    `const c = []; if (a) c.push('k = 1'); ${run}`,
    `const c = ['k = 1']; if (a) c.push('x = 1'); ${quiet}`,
    `const c = []; if (a) c.push('k = 1'); if (!c.length) return; ${quiet}`,
    `const c = []; if (a) c.push('k = 1'); if (b) c.push('k = 2'); if (!a && !b) throw new Error(); ${quiet}`,
    `const c = [a && 'x = 1', 'k = 1'].filter(Boolean); ${quiet}`,
    `const c = [a && 'k = 1', 'x = 1'].filter(Boolean); ${run}`,
    `const c = ['x = 1', ...(a ? ['k = 1'] : [])]; ${run}`,
    `const c = ['x = 1', ...rest]; ${quiet}`,
    `const c = ['x = 1']; addFilters(c); ${quiet}`,
    `const c = ['x = 1']; const add = (text) => c.push(text); add('k = 1'); ${quiet}`,
    `const c = ['x = 1']; for (const name of rest) c.push(\`\${name} = 1\`); ${quiet}`,
    `const c = ['x = 1']; rest.forEach((each) => { if (each.isKey) c.push('k = 1') }); ${quiet}`,
    `const c = ['k', 'x'].map((name) => \`\${name} = 1\`); ${quiet}`,
    `const c = ['x = 1']; ${run}; c.push('k = 1'); ${quiet}`,
  ])("%s", check);
});

describe("only worlds that can occur are read", () => {
  test.each([
    "if (!a) return; db.query(`SELECT * FROM t ${a ? 'WHERE k = 1' : ''}`)",
    "db.query(`SELECT * FROM t WHERE true ${a !== undefined ? 'AND k = 1' : ''} ${!a ? 'AND k = 2' : ''}`)",
    "db.query(`SELECT * FROM t WHERE true ${a > 5 ? 'AND k = 1' : ''} ${a <= 5 ? 'AND k = 2' : ''}`)",
    "let w = ''; if (a === 'x') w = 'WHERE k = 1'; else if (a === 'y') w = 'WHERE k = 2'; db.query(`SELECT * FROM t ${w}`)",
    "db.query(`SELECT * FROM t WHERE ${a ? 'k = 1' : ''} ${b ? 'k = 2' : ''}`)",
    "db.query(`SELECT * FROM «t» WHERE x IN (${rest.map(() => '?').join(', ')})`)",
    "let w; switch (a) { case 1: case 2: w = 'k = 1'; break; default: w = 'x = 1' } db.query(`SELECT * FROM «t» WHERE ${w}`)",
  ])("%s", check);

  const withConditions = (count) => {
    const tails = Array.from({ length: count }, (_, index) => `if (a.f${index}) q += ' AND x${index} = 1';`);
    return `let q = 'SELECT * FROM «t» WHERE true'; ${tails.join(" ")} if (b) q += ' AND k = 1'; db.query(q)`;
  };
  test("many conditions are each turned", () => check(withConditions(15)));
  test("five optional fragments leave the query analysed", () => {
    const fragments = [1, 2, 3, 4, 5].map((n) => `\${a.f${n} ? sql\`AND x${n} = 1\` : sql\`\`}`);
    return check(`sql\`SELECT * FROM «t» WHERE true ${fragments.join(" ")}\``);
  });
  test("so does a list that doubles with each condition", async () => {
    const steps = Array.from({ length: 40 }, (_, index) => `c = a.f${index} ? [...c, ...c] : [...c];`);
    const code = `let c = []; ${steps.join(" ")} db.query(\`SELECT * FROM t WHERE k = 1 \${c.join(" ")}\`)`;
    expect((await lint(inFunction(code), settings)).summary).toMatchObject({ statements: 1, analyzed: 0 });
  });
  test("a variable that is chosen from itself again and again is no burden", () =>
    check(`let s = a; ${"s = s.x() ? s : s.y ? s.z() : s; ".repeat(60)} db.query('SELECT * FROM «t»')`));
  test("too many leave the statement not analysed", async () => {
    const { summary } = await lint(inFunction(withConditions(30).replace(/[«»]/g, "")), settings);
    expect(summary).toMatchObject({ statements: 1, analyzed: 0, errors: 0 });
  });
});

describe("the file's own functions and classes are followed", () => {
  test.each([
    "const by = (column) => `${column} = $1`; db.query(`SELECT * FROM «t» WHERE ${by('x')}`); db.query(`SELECT * FROM t WHERE ${by('k')}`)",
    "function by(k) { if (!k) return sql`true`; return sql`k = ${k}` } export const f = (k) => sql`SELECT * FROM «t» WHERE ${by(k)}`",
    "class R { private table = '«t»'; all() { return db.query(`SELECT * FROM ${this.table}`) } }",
    "class R { protected where() { return 'true' } all() { return db.query(`SELECT * FROM t WHERE ${this.where()}`) } }",
    "enum Tables { T = '«t»' } db.query(`SELECT * FROM ${Tables.T}`)",
    "let where = 'true'; export const set = (w) => { where = w }; export const f = () => db.query(`SELECT * FROM t WHERE ${where}`)",
    "const loop = () => `x = 1 AND ${loop()}`; db.query(`SELECT * FROM t WHERE ${loop()}`)",
  ])("%s", (code) => expectMarks(code, settings));
});
