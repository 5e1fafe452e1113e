// Which column of a state's row each character has. The rows are most of the engine's memory, so of the control
// characters only those that are common in logs get one.

const TAB = 0x09;
const NEWLINE = 0x0a;
const RETURN = 0x0d;
const ESCAPE = 0x1b;
const LAST_CONTROL = 0x1f;

// The other control characters share the first column, and those beyond ASCII the one after the printable ones.
const RARE_COLUMN = 0;
const WIDE_COLUMN = 0x80 - LAST_CONTROL;
const TAB_COLUMN = WIDE_COLUMN + 1;
const NEWLINE_COLUMN = WIDE_COLUMN + 2;
const RETURN_COLUMN = WIDE_COLUMN + 3;
const ESCAPE_COLUMN = WIDE_COLUMN + 4;

/** The column of a character, or of a byte. */
export function columnOf(character: i32): i32 {
  if (character > LAST_CONTROL) return min(character - LAST_CONTROL, WIDE_COLUMN);
  if (character == NEWLINE) return NEWLINE_COLUMN;
  if (character == TAB) return TAB_COLUMN;
  if (character == RETURN) return RETURN_COLUMN;
  return character == ESCAPE ? ESCAPE_COLUMN : RARE_COLUMN;
}

/** Whether a column stands for many characters. In an open state it stays unknown. */
export function isShared(column: i32): bool {
  return column == RARE_COLUMN || column == WIDE_COLUMN;
}

/** Stores, for each of 16 bytes, the 16-bit offset of its column in a row. */
export function storeColumns(from: usize, to: usize): void {
  if (ASC_FEATURE_SIMD) {
    const bytes = v128.load(from);
    const printable = i8x16.min_u(
      i8x16.sub_sat_u(bytes, i8x16.splat(<i8> LAST_CONTROL)),
      i8x16.splat(<i8> WIDE_COLUMN),
    );
    // A swizzle gives 0 for each byte that is past its table.
    const table = i8x16(
      0,
      0,
      0,
      0,
      0,
      0,
      0,
      0,
      0,
      <i8> TAB_COLUMN,
      <i8> NEWLINE_COLUMN,
      0,
      0,
      <i8> RETURN_COLUMN,
      0,
      0,
    );
    const escapes = v128.and(i8x16.eq(bytes, i8x16.splat(<i8> ESCAPE)), i8x16.splat(<i8> ESCAPE_COLUMN));
    const columns = v128.or(printable, v128.or(i8x16.swizzle(table, bytes), escapes));
    v128.store(to, i16x8.shl(i16x8.extend_low_i8x16_u(columns), 2));
    v128.store(to, i16x8.shl(i16x8.extend_high_i8x16_u(columns), 2), 16);
  } else {
    for (let at: usize = 0; at < 16; at++) store<u16>(to + at * 2, columnOf(load<u8>(from + at)) << 2);
  }
}
