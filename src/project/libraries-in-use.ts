import { dirname } from "node:path";
import { librariesAmong } from "../libraries/in-use.ts";
import { LIBRARIES } from "../libraries/index.ts";
import type { Library } from "../libraries/library.ts";
import { memo } from "../source/memo.ts";
import type { Package, Packages } from "./packages.ts";

interface InUse {
  readonly libraries: readonly Library[];
  /** The major version of each of their packages, where a manifest gives it. */
  readonly majors: ReadonlyMap<string, number>;
  readonly digest: string;
}

/** With no manifest, any library may be in use. */
const UNKNOWN: InUse = { libraries: LIBRARIES, majors: new Map(), digest: "" };

function majorsIn({ manifest }: Package): [string, number][] {
  const ranges = Object.entries({ ...Object(manifest.devDependencies), ...Object(manifest.dependencies) } as object);
  return ranges.flatMap(([name, range]) => {
    const major = /^[\^~=]?(\d+)\b/.exec(String(range))?.[1];
    return major !== undefined && librariesAmong([name]).length > 0 ? [[name, Number(major)]] : [];
  });
}

/** The libraries that code may use: those of its package, of the package above it, and of its workspace. */
export class LibrariesInUse {
  private readonly packages: Packages;
  private readonly known = new Map<string, InUse>();
  private readonly majors = new Map<Package, [string, number][]>();

  constructor(packages: Packages) {
    this.packages = packages;
  }

  around(folder: string): InUse {
    const own = this.packages.around(folder);
    return own ? memo(this.known, own.folder, () => this.of(own)) : UNKNOWN;
  }

  private of(own: Package): InUse {
    const members = [...this.packages.workspaceOf(own.folder).values()].map((each) => this.packages.at(each));
    const above = this.packages.around(dirname(own.folder));
    // The nearest comes last, so that its versions win.
    const packages = [...members, ...(above ? [above] : []), own];
    const libraries = librariesAmong([...new Set(packages.flatMap(({ dependencies }) => dependencies))]);
    const majors = new Map(packages.flatMap((each) => memo(this.majors, each, () => majorsIn(each))));
    return { libraries, majors, digest: [...libraries.map(({ name }) => name), ...majors].join() };
  }
}
