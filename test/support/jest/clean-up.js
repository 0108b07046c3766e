import { rmSync } from "node:fs";

export default function removeScratch() {
  rmSync(process.env.SCRATCH, { recursive: true, force: true });
}
