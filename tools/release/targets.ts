/** A system and processor that releases are built for. */
export interface Target {
  /** Such as `linux-arm64`. */
  name: string;
  /** Bun's name for it, which after `@oven/` is the package of its runtime. */
  runtime: string;
  /** What ends the name of an executable there. */
  suffix: string;
}

/** The x64 runtimes need SSE4.2 and no more: they use AVX2 only where the processor has it. */
export const TARGETS: readonly Target[] = ["linux", "darwin", "windows"].flatMap((system) =>
  [["x64", "x64"], ["arm64", "aarch64"]].map(([processor, bunsName]) => ({
    name: `${system}-${processor}`,
    runtime: `bun-${system}-${bunsName}`,
    suffix: system === "windows" ? ".exe" : "",
  }))
);
