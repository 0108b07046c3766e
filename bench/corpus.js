import { appendFileSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const NOUNS = [
  "orders",
  "users",
  "invoices",
  "payments",
  "projects",
  "tickets",
  "comments",
  "products",
  "shipments",
  "teams",
];
const FIELDS = [
  "status",
  "amount",
  "created_at",
  "updated_at",
  "title",
  "owner_id",
  "priority",
  "region",
  "kind",
  "score",
];

/** Statement number `n`. No two are alike, and one in 500 lacks a join predicate. */
export function statement(n, value = n) {
  const pick = (list, salt) => list[(Math.imul(n + 1, 2654435761 + salt * 40503) >>> 8) % list.length];
  const [a, b, c] = [1, 2, 3].map((salt) => `${pick(NOUNS, salt)}_${(n + salt) % 97}`);
  const [x, y, z] = [4, 5, 6].map((salt) => pick(FIELDS, salt));
  if (n % 500 === 499) return `SELECT a.${x}, b.${y}\nFROM ${a} a, ${b} b\nWHERE b.id = ${value}`;
  return pick(
    [
      `SELECT a.id, a.${x}, b.${y}, c.${z}\nFROM ${a} a\nJOIN ${b} b ON b.parent_id = a.id\nLEFT JOIN ${c} c ON c.id = b.link_id\nWHERE a.tenant_id = $1 AND a.${y} > ${value}\nORDER BY a.${z} DESC\nLIMIT 50`,
      `SELECT a.id, a.${x}\nFROM ${a} a\nWHERE a.tenant_id = $1 AND a.${z} <> 'value ${value}'\n  AND EXISTS (SELECT 1 FROM ${b} b WHERE b.parent_id = a.id AND b.${y} = $2)`,
      `WITH recent AS (\n  SELECT parent_id, count(*) AS total FROM ${b} WHERE ${x} > ${value} GROUP BY parent_id\n)\nSELECT a.${y}, coalesce(r.total, 0) AS total\nFROM ${a} a\nLEFT JOIN recent r ON r.parent_id = a.id\nWHERE a.tenant_id = $1`,
      `UPDATE ${a}\nSET ${x} = $2, revision = revision + 1\nWHERE tenant_id = $1 AND id = ${value} AND (${y} IS NULL OR ${z} < now())\nRETURNING id, ${x}`,
      `INSERT INTO ${a} (tenant_id, reference, ${x})\nVALUES ($1, 'reference ${value}', $2)\nON CONFLICT (tenant_id, reference) DO UPDATE SET ${x} = excluded.${x}`,
      `DELETE FROM ${a}\nWHERE tenant_id = $1 AND ${y} IN (${value}, ${value + 1}, ${value + 2})\n  AND id NOT IN (SELECT parent_id FROM ${b} WHERE ${z} IS NOT NULL)`,
    ],
    7,
  );
}

export function writeFiles(folder, count, fileOf) {
  let bytes = 0;
  for (let n = 0; n < count; n++) {
    const [name, text] = fileOf(n);
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
    bytes += text.length;
  }
  return bytes;
}

export const FILES_IN_FOLDER = 100;

/** PostgreSQL files of five statements each. The first of each folder ends with a DROP TABLE. */
export function writeSqlTree(folder, count) {
  const bytes = writeFiles(folder, count, (n) => {
    const statements = Array.from({ length: 5 }, (_, index) => statement(n * 5 + index));
    if (n % FILES_IN_FOLDER === 0) statements[4] = `DROP TABLE old_${n}`;
    return [`q${Math.floor(n / FILES_IN_FOLDER)}/${n}.sql`, statements.map((sql) => `${sql};\n`).join("\n")];
  });
  return { bytes, statements: count * 5 };
}

export function plainFunction(n) {
  return `export interface Entry${n} {
  readonly id: string;
  readonly tags: readonly string[];
  readonly weight?: number;
}

/** Groups the entries by tag, and drops those that weigh too little. */
export function group${n}(entries: readonly Entry${n}[], least = ${n % 10}): Map<string, Entry${n}[]> {
  const groups = new Map<string, Entry${n}[]>();
  for (const entry of entries.filter(({ weight = 0 }) => weight >= least)) {
    if (entry.tags.length === 0) throw new Error(\`entry \${entry.id} has no tags\`);
    for (const tag of entry.tags) groups.set(tag, [...(groups.get(tag) ?? []), entry]);
  }
  return groups;
}
`;
}

/** Migrations that each create a table and an index. */
export function writeMigrations(folder, count) {
  return writeFiles(folder, count, (n) => [
    `migrations/${n}_step.sql`,
    `CREATE TABLE step_${n} (\n  id bigint PRIMARY KEY,\n${FIELDS.map((field) => `  ${field} text NOT NULL`).join(",\n")}\n);\nCREATE INDEX ON step_${n} (status);\n`,
  ]);
}

const LOG_SHAPES = 500;

/** The records of one run, as log_min_duration_statement = 0 writes them. Half of the runs have parameters. */
function recordsOf(n) {
  const sql = statement(n % LOG_SHAPES, n);
  const time = new Date(Date.UTC(2024, 0, 1) + n * 20).toISOString().replace("T", " ").replace("Z", " UTC");
  const pid = 1000 + (n % 40);
  const timed = (step, text, detail) => ({
    timestamp: time,
    user: "app",
    dbname: "app",
    pid,
    remote_host: "[local]",
    session_id: `65920080.${pid.toString(16)}`,
    line_num: n + 1,
    ps: "SELECT",
    session_start: "2024-01-01 00:00:00 UTC",
    vxid: "4/2",
    txid: 0,
    error_severity: "LOG",
    message: `duration: ${((n % 977) / 100).toFixed(3)} ms  ${step}: ${text}`,
    detail,
  });
  if (Math.floor(n / LOG_SHAPES) % 2 === 0) return [timed("statement", sql.replaceAll(/\$\d/g, `'${n * 7}'`))];
  const values = `parameters: $1 = '${n % 9973}', $2 = 'user${n}@example.com'`;
  return [timed("parse <unnamed>", sql), timed("bind <unnamed>", sql, values), timed("execute <unnamed>", sql, values)];
}

function asStderr({ timestamp, pid, message, detail }) {
  const line = (label, text) => `${timestamp} [${pid}] app@app ${label}:  ${text.replaceAll("\n", "\n\t")}\n`;
  return line("LOG", message) + (detail ? line("DETAIL", detail) : "");
}

function asCsvlog({ timestamp, pid, session_id, line_num, session_start, message, detail }) {
  const quoted = (text) => (text ? `"${text.replaceAll('"', '""')}"` : "");
  const session = `"app","app",${pid},"[local]",${session_id},${line_num},"SELECT",${session_start},4/2,0`;
  return `${timestamp},${session},LOG,00000,${quoted(message)},${quoted(detail)},,,,,,,,"app","client backend",,0\n`;
}

function asJsonlog(record) {
  return `${JSON.stringify({ ...record, application_name: "app", backend_type: "client backend", query_id: 0 })}\n`;
}

/** By the names of log_destination. */
export const LOG_WRITERS = { stderr: asStderr, csvlog: asCsvlog, jsonlog: asJsonlog };

/** A PostgreSQL log whose literals differ from run to run. Returns its runs, and those of the faulty shape. */
export function writeLog(path, bytes, destination) {
  const write = LOG_WRITERS[destination];
  let runs = 0;
  writeFileSync(path, "");
  for (let written = 0; written < bytes; runs += LOG_SHAPES) {
    const text = Array.from({ length: LOG_SHAPES }, (_, n) =>
      recordsOf(runs + n)
        .map(write)
        .join(""),
    ).join("");
    appendFileSync(path, text);
    written += text.length;
  }
  return { runs, shapes: LOG_SHAPES, faultyRuns: runs / LOG_SHAPES };
}
