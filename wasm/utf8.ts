/** The length of the valid UTF-8 sequence at an address whose byte is not ASCII, or 0 if there is none. */
export function sequenceLength(at: usize): i32 {
  const lead = <i32> load<u8>(at);
  const second = <i32> load<u8>(at, 1);
  if (lead < 0xc2 || lead > 0xf4 || !isContinuation(at + 1)) return 0;
  if (lead < 0xe0) return 2;
  const isOverlong = (lead == 0xe0 && second < 0xa0) || (lead == 0xf0 && second < 0x90);
  const isNoCharacter = (lead == 0xed && second >= 0xa0) || (lead == 0xf4 && second >= 0x90);
  if (isOverlong || isNoCharacter || !isContinuation(at + 2)) return 0;
  if (lead < 0xf0) return 3;
  return isContinuation(at + 3) ? 4 : 0;
}

/** The code point of a valid sequence. */
export function decodeSequence(at: usize, length: i32): i32 {
  let codePoint = <i32> load<u8>(at) & (0x7f >> length);
  for (let index = 1; index < length; index++) codePoint = codePoint << 6 | <i32> load<u8>(at + index) & 0x3f;
  return codePoint;
}

function isContinuation(at: usize): bool {
  return (load<u8>(at) & 0xc0) == 0x80;
}
