import { librariesAmong } from "../libraries/in-use.ts";
import { parseProgram, syntaxErrorIn } from "../typescript/parse.ts";
import { ProgramIndex } from "../typescript/program.ts";
import { Module, type Imports } from "../typescript/values/module.ts";
import type { Dependency, ImportedFiles } from "./imported-files.ts";

/** A tree takes about 60 times the memory of its text, so the least lately used are let go past this many characters. */
const MAX_HELD = 2_000_000;
const PASSES_ON = /\bexport\s*\*/;

/** Undefined where the text has a syntax error. */
type Reading = Module | "too deep" | undefined;

function moduleOf(path: string, text: string): Reading {
  try {
    const parsed = parseProgram(path, text);
    if (parsed) return new Module(path, new ProgramIndex(parsed.result.program, text));
    return syntaxErrorIn(path, text) ? undefined : "too deep";
  } catch (error) {
    if (error instanceof RangeError) return "too deep";
    throw error;
  }
}

/** The imported files of one run, each parsed when it is first needed. */
class Modules {
  private readonly files: ImportedFiles;
  private readonly held = new Map<string, { readonly text: string; module?: Reading }>();
  private size = 0;

  constructor(files: ImportedFiles) {
    this.files = files;
  }

  at(path: string, mentioning: string | undefined): Reading {
    const known = this.held.get(path);
    const entry = known ?? { text: this.files.read(path) ?? "" };
    this.held.delete(path);
    this.held.set(path, entry);
    if (!known) this.size += entry.text.length;
    for (const [oldest, { text }] of this.held) {
      if (this.size <= MAX_HELD || oldest === path) break;
      this.held.delete(oldest);
      this.size -= text.length;
    }
    if (mentioning !== undefined && !entry.text.includes(mentioning) && !PASSES_ON.test(entry.text)) return undefined;
    if (!("module" in entry)) entry.module = entry.text ? moduleOf(path, entry.text) : undefined;
    return entry.module;
  }
}

const MODULES = new WeakMap<ImportedFiles, Modules>();

/** Follows imports for one piece of work, and records which it followed. With no files, it follows none. */
export class FollowedImports implements Imports {
  /** The paths of the files that were needed, and are nested too deeply to be read. */
  readonly tooDeep = new Set<string>();
  private readonly files: ImportedFiles | undefined;
  private readonly followed = new Map<string, Dependency>();
  /** One file is one module throughout, whatever is let go meanwhile. */
  private readonly loaded = new Map<string, Module>();

  constructor(files: ImportedFiles | undefined) {
    this.files = files;
  }

  get dependencies(): Dependency[] {
    return [...this.followed.values()];
  }

  isLibrary(specifier: string): boolean {
    return librariesAmong([specifier]).length > 0;
  }

  load(specifier: string, from: string, mentioning?: string): Module | undefined {
    const { files } = this;
    if (!files || this.isLibrary(specifier) || specifier.startsWith("node:")) return undefined;
    const path = files.pathOf(specifier, from);
    const module = path === undefined ? undefined : this.at(path, mentioning);
    const key = `${from}\0${specifier}`;
    if (!this.followed.has(key)) this.followed.set(key, [specifier, from, files.stampOf(specifier, from)]);
    return module;
  }

  at(path: string, mentioning?: string): Module | undefined {
    if (!this.files) return undefined;
    const modules = MODULES.get(this.files) ?? new Modules(this.files);
    MODULES.set(this.files, modules);
    const module = this.loaded.get(path) ?? modules.at(path, mentioning);
    if (module === "too deep") this.tooDeep.add(path);
    else if (module) this.loaded.set(path, module);
    return this.loaded.get(path);
  }
}
