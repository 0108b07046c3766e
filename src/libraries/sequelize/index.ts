import type { Library } from "../library.ts";
import { CALL_OF_METHOD } from "./queries/methods.ts";

const MENTION = /[sS]equelize|DataTypes\./;
const MODEL_SIGNS = [
  /\.define(?:<[^(]*>)?\(/,
  /\bextends\s+(?:\w+\.)?Model\b/,
  /\.init\([^]*?\b(?:sequelize\s*[,:}]|DataTypes\.)/,
  /@(?:Table|Attribute)\b/,
  // The connection has the defaults of all its models.
  /\bnew (?:\w+\.)?Sequelize\(/,
];

/** A file that only relates models need not mention the library, and yet adds columns to them. */
const RELATES = /(?<!\bthis)\.(?:belongsTo|hasOne|hasMany|belongsToMany)\(\s*\w/;

function holdsModels(text: string): boolean {
  return RELATES.test(text) || (MENTION.test(text) && MODEL_SIGNS.some((sign) => sign.test(text)));
}

export const sequelize: Library = {
  name: "Sequelize",
  docs: "https://sequelize.org/docs/v6",
  packages: ["sequelize", "sequelize-typescript", "@sequelize/*"],

  sql: { functions: ["query"] },
  builders: { sign: CALL_OF_METHOD, load: async () => (await import("./queries/reader.ts")).reader },
  schema: {
    models: {
      areIn: holdsModels,
      read: async (files) => (await import("./schema/read-models.ts")).readModels(files),
    },
    steps: async () => (await import("./schema/steps.ts")).readStep,
  },
  logger: {
    howToEnable: "new Sequelize({ logging: console.log })",
    mark: /\bExecut(?:ing|ed) \((?:default|[\da-f-]{20,36})\):(?: |$)/,
    // DEBUG=sequelize:sql:* shows a statement before it runs, and again after.
    echo: /\bsequelize:sql:\w+ Executed \([\w-]+\):(?: |$)/,
    // The values of logQueryParameters, the time of benchmark, and the options that a custom logger is given.
    suffix: /(?<=;) (?:["[{\d]|-\d|(?:null|true|false|undefined)\b)|(?:^| )Elapsed time: \d+ms$| \{$/g,
    time: /Elapsed time: (\d+)ms$/,
  },
};
