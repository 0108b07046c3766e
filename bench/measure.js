import { spawnSync } from "node:child_process";

/** Node reads the certificates that this names as it starts, which would add one delay to both sides of a ratio. */
delete process.env.NODE_EXTRA_CA_CERTS;

/** Runs a command once. Every linter here exits with 0 or 1 when it has done its work. */
export function run([file, ...args], cwd, env = {}) {
  const start = performance.now();
  const { status, error, stdout, stderr } = spawnSync(file, args, {
    cwd,
    env: { ...process.env, ...env },
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (status !== 0 && status !== 1) throw new Error(`${file} failed: ${error?.message ?? stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout, stderr };
}

/** Each job's median time. The jobs take turns, so that a busy moment costs them all alike. */
export function race(rounds, jobs) {
  const times = jobs.map(() => []);
  for (let round = 0; round <= rounds; round++) jobs.forEach((job, index) => times[index].push(job().seconds));
  return times.map(([, ...warm]) => warm.sort((a, b) => a - b)[Math.floor(rounds / 2)]);
}

/** The peak resident memory of a Node command, in megabytes. */
export function peakMemory([node, ...args], cwd, check) {
  const hook = "data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))";
  const result = run([node, "--import", hook, ...args], cwd);
  check?.(result);
  return Number(result.stderr.trim().split("\n").at(-1)) / 1024;
}

export function isInstalled(command) {
  return spawnSync(command, ["--version"]).status === 0;
}
