import type { SchemaFile } from "../../../catalog/schema.ts";

/** The parts that sqllint reads of what Prisma's parser gives. */
export interface PrismaField {
  readonly name: string;
  readonly dbName?: string | null;
  readonly kind: "scalar" | "enum" | "object";
  readonly type: string;
  readonly isList: boolean;
  readonly isRequired: boolean;
  readonly isUnique: boolean;
  readonly hasDefaultValue: boolean;
  readonly default?: unknown;
  readonly nativeType?: readonly [string, ...unknown[]] | null;
  readonly relationName?: string;
  readonly relationFromFields?: readonly string[];
  readonly relationToFields?: readonly string[];
}

export interface PrismaModel {
  readonly name: string;
  readonly dbName: string | null;
  readonly schema: string | null;
  readonly fields: readonly PrismaField[];
  /** Those of `@@unique` that cover every row. */
  readonly uniqueFields: readonly (readonly string[])[];
}

export interface PrismaIndex {
  readonly model: string;
  readonly type: "id" | "unique" | "normal" | "fulltext";
  /** What the client calls it. */
  readonly name?: string;
  readonly dbName?: string;
  readonly fields: readonly { readonly name: string }[];
}

export interface Datamodel {
  readonly models: readonly PrismaModel[];
  readonly indexes: readonly PrismaIndex[];
}

interface Rejection {
  readonly file: SchemaFile | undefined;
  readonly line: number | undefined;
  readonly cause: string;
}

/** The parser's errors are JSON, around a message in colour that points to `file:line`. */
function rejectionOf(error: unknown, files: readonly SchemaFile[]): Rejection {
  const thrown = (error as Error).message;
  const colored = thrown.startsWith("{") ? (JSON.parse(thrown) as { message: string }).message : thrown;
  const message = colored.replace(/\p{Cc}\[[\d;]*m/gu, "");
  const [, index, line] = /--> +(\d+):(\d+)/.exec(message) ?? [];
  const cause = message.split("\n")[0]?.replace(/^error: (Error validating: )?/, "") ?? "";
  return { file: files[Number(index)], line: Number(line) || undefined, cause };
}

export async function parseDatamodel(files: readonly SchemaFile[]): Promise<Datamodel | Rejection> {
  // The parser reports a panic here before it throws.
  (globalThis as Record<string, unknown>).PRISMA_WASM_PANIC_REGISTRY ??= { set_message: () => undefined };
  const { default: parser } = await import("@prisma/prisma-schema-wasm");
  const prismaSchema = files.map(({ text }, index) => [String(index), text]);
  try {
    return JSON.parse(parser.get_datamodel(JSON.stringify({ prismaSchema }))) as Datamodel;
  } catch (error) {
    return rejectionOf(error, files);
  }
}
