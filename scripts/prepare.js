// Installs the build's tools if they are missing, then builds. It must print nothing on standard output: pre-commit 3
// takes all that `npm pack` prints as the tarball's name.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));

if (!existsSync(`${root}node_modules/esbuild`)) {
  // A global install from git, as pre-commit 4 makes, passes on settings that would install the tools elsewhere.
  const inherited =
    /^npm_config_(global|prefix|global_prefix|local_prefix|location|install_links|omit|production|dry_run)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
  execSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", { cwd: root, env, stdio: ["ignore", 2, 2] });
}

await import("./build.js");
