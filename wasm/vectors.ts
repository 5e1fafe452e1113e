// What the kernel does to 16 bytes at once. It is built with and without SIMD, which the runtime of the executables
// offers on x64 only where the processor has AVX.

/** A bit for each of 16 bytes that is a newline. */
export function newlinesAt(address: usize): u64 {
  if (ASC_FEATURE_SIMD) return <u64> <u32> i8x16.bitmask(i8x16.eq(v128.load(address), i8x16.splat(0x0a)));
  let found: u64 = 0;
  for (let at: usize = 0; at < 16; at++) found |= <u64> (load<u8>(address + at) == 0x0a) << <u64> at;
  return found;
}

/** Fills 16 bytes with a value. */
export function storeFourTimes(address: usize, value: i32): void {
  if (ASC_FEATURE_SIMD) v128.store(address, i32x4.splat(value));
  else for (let at: usize = 0; at < 16; at += 4) store<i32>(address + at, value);
}
