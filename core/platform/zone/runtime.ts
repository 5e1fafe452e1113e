/** The offset from UTC in seconds, by the runtime's own time zone data. */
export function runtimeOffset(time: number): number {
  return 0 - new Date(time).getTimezoneOffset() * 60;
}
