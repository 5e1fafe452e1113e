/** Picks this system's implementation of an interface. Linux and other Unix systems get `posix`. */
export function forThisSystem<T>(choices: { posix: T; darwin?: T; windows: T }): T {
  if (process.platform === "win32") return choices.windows;
  if (process.platform === "darwin") return choices.darwin ?? choices.posix;
  return choices.posix;
}
