/** Something that the user gave is wrong. The message names the file and the cause, and is shown without a stack. */
export class InputError extends Error {}

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of its path is not a folder",
  ELOOP: "it is a loop of symbolic links",
  ERR_STRING_TOO_LONG: "it is past the limit of 512 MB of text",
  ERR_FS_FILE_TOO_LARGE: "it is past the limit of 512 MB of text",
};

export function causeOf(error: unknown): string {
  const { code, message } = Object(error) as Partial<NodeJS.ErrnoException>;
  return SYSTEM_CAUSES[code ?? ""] ?? message ?? String(error);
}
