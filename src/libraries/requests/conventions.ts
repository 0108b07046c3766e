import type { Conventions } from "../../typescript/provenance/conventions.ts";
import { FRAMEWORKS } from "./frameworks.ts";

export const CONVENTIONS: Conventions = {
  frameworks: FRAMEWORKS,
  addsMiddleware: /^(use|useValidated|param|addHook)$/,
  // pg and mysql2, libSQL, BigQuery, Snowflake and Sequelize.
  valueOptions: ["values", "args", "params", "binds", "bind", "replacements"],
  // SQLite's drivers, and D1.
  valueMethods: ["get", "all", "run", "iterate", "bind"],
  // Schemas such as Zod's and Yup's, lodash, and the helpers that bind a list.
  converts: /\.(parse|parseAsync|validateSync|cast)$|^(_\.)?(uniq|compact)$|^sql$|^(sql|Prisma)\.(array|join)$/,
  convertsToData: /\.safeParse(Async)?$/,
  runsCallback: /[tT]ransaction$|\.(begin|tx|task)$|[tT]ransaction\.execute$|^(with|runWith)[A-Z]\w*$/,
  // Prisma's way to write a foreign key.
  reference: ["connect", "id"],
};
