import { readdirSync, type Dirent } from "node:fs";
import { sep } from "node:path";
import { statOrNothing, type Pattern } from "./pattern.ts";

export interface Visitor {
  readonly isWanted: (file: string) => boolean;
  readonly mayEnter: (folder: string) => boolean;
  readonly onPassed?: (path: string, why: "hidden" | "link") => void;
  readonly onUnreadable?: (folder: string, error: unknown) => void;
}

function entriesOf(folder: string, { onUnreadable }: Visitor): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if (statOrNothing(folder)?.isDirectory()) onUnreadable?.(folder, error);
    return [];
  }
}

/** The files on disk that a folder or a glob matches. A link to a folder is not followed, since it may make a loop. */
export function walk(pattern: Pattern, visitor: Visitor): string[] {
  const { isWanted, mayEnter, onPassed } = visitor;
  const files: string[] = [];
  const visitFile = (path: string): void => {
    const match = isWanted(path) && pattern.match(path);
    if (match === "yes") files.push(path);
    else if (match === "hidden") onPassed?.(path, "hidden");
  };
  const visitFolder = (folder: string, depth: number): void => {
    for (const entry of entriesOf(folder, visitor)) {
      const path = folder.endsWith(sep) ? folder + entry.name : folder + sep + entry.name;
      const target = entry.isSymbolicLink() ? statOrNothing(path) : entry;
      if (target?.isFile()) visitFile(path);
      if (!target?.isDirectory() || depth === pattern.depth || !mayEnter(path)) continue;
      if (entry.isSymbolicLink()) onPassed?.(path, "link");
      else if (entry.name.startsWith(".") && !pattern.namesHidden) onPassed?.(path, "hidden");
      else visitFolder(path, depth + 1);
    }
  };
  visitFolder(pattern.root, 0);
  return files;
}
