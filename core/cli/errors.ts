/** A failure that the user can mend. It is shown as one message, without a stack trace. */
export class UserError extends Error {
  /** Without an `exitCode`, the command exits with its code for failure. */
  constructor(message: string, readonly exitCode?: number) {
    super(message);
  }
}

/** A wrong command line. */
export class UsageError extends UserError {}

const CAUSES: Record<string, string> = {
  EACCES: "permission denied",
  EBUSY: "in use by another program",
  ECONNREFUSED: "connection refused",
  EDQUOT: "disk quota exceeded",
  EEXIST: "already exists",
  EFBIG: "file too large",
  EIO: "input/output error",
  EISDIR: "is a folder",
  ELOOP: "too many symbolic links",
  EMFILE: "too many open files",
  ENAMETOOLONG: "name too long",
  ENOENT: "no such file or folder",
  ENOSPC: "no space left on the device",
  ENOTDIR: "not a folder",
  ENOTEMPTY: "folder not empty",
  EPERM: "operation not permitted",
  EROFS: "read-only file system",
};

/** Whether an error comes from the user's input or system, and not from a defect of opsbox. */
export function isExpected(error: unknown): boolean {
  return error instanceof UserError || (error instanceof Error && ("syscall" in error || codeOf(error) in CAUSES));
}

/** The result of an action, or undefined if it fails with an expected error. */
export function unlessRefused<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (!isExpected(error)) throw error;
  }
}

/** The cause of an error in plain words, without the path. */
export function causeOf(error: unknown): string {
  return error instanceof Error ? CAUSES[codeOf(error)] ?? error.message : String(error);
}

/** An error in plain words, with the path that it concerns. */
export function describeError(error: unknown): string {
  const path = error instanceof Error && codeOf(error) in CAUSES ? (error as { path?: string }).path : undefined;
  return path ? `${path}: ${causeOf(error)}` : causeOf(error);
}

function codeOf(error: Error): string {
  return (error as { code?: string }).code ?? "";
}
