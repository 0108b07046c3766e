import { jest } from "@jest/globals";
import path from "node:path";
import url from "node:url";
import * as ownPackage from "../../src/config/package.ts";

jest.unstable_mockModule("node:path", () => ({ ...path.win32, default: path.win32 }));
jest.unstable_mockModule("node:url", () => ({
  ...url,
  fileURLToPath: (uri) => url.fileURLToPath(uri, { windows: true }),
}));
jest.unstable_mockModule("../../src/config/package.ts", () => ownPackage);
const { Folders } = await import("../../src/config/folders.ts");
const { pathOfUri, WorkspaceFolders } = await import("../../src/lsp/workspace-folders.ts");

test.each([
  ["C:\\proj", []],
  ["c:\\proj", []],
  ["D:\\other", [{ uri: "file:///C:/proj" }]],
])("a file of drive c: is in its project, for a server in %s", (cwd, open) => {
  const folders = new WorkspaceFolders({ cwd });
  folders.change(open);
  const file = pathOfUri("file:///c%3A/proj/src/a.sql");
  const above = new Folders(folders.rootOf(file), () => undefined).upToProject(path.win32.dirname(file));
  expect(above).toEqual(["C:\\proj\\src", "C:\\proj"]);
});
