import { UserError } from "../cli/errors.ts";

/** Refuses stored data that a later release wrote, so that it is neither misread nor overwritten. */
export function refuseNewerFormat(path: string, version: number, newestKnown: number): void {
  if (version <= newestKnown) return;
  throw new UserError(
    `${path} has format version ${version}, and this opsbox reads up to ${newestKnown}; upgrade opsbox`,
  );
}
