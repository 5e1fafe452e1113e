/** Whether `error` is a system error with one of these codes, such as `ENOENT`. */
export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && codes.includes((error as { code?: string }).code ?? "");
}

/** The result of `action`, or undefined when it fails with one of these codes. */
export function ignoring<T>(codes: string[], action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (hasCode(error, ...codes)) return undefined;
    throw error;
  }
}

/** The result of `action`, or undefined when the path that it works on does not exist. */
export function unlessMissing<T>(action: () => T): T | undefined {
  return ignoring(["ENOENT", "ENOTDIR"], action);
}
