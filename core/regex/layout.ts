// What the compiler and the kernel agree on. AssemblyScript compiles this file too, so it holds plain integers only.

/** A node of the automaton is four 32-bit fields. */
export const NODE_FIELDS = 4;
export const KIND = 0;
export const ARGUMENT = 1;
export const NEXT = 2;
/** The first rule that can be reached from the node. Once an earlier rule has matched, the node is of no use. */
export const FIRST_RULE = 3;

/** Node 0 is of this kind: it leads nowhere. */
export const FAIL = 0;
/** Takes the character whose code point is the argument. */
export const CHARACTER = 1;
/** Takes a character of the set whose number is the argument. */
export const SET = 2;
/** Goes on both to the next node and to the argument. */
export const FORK = 3;
/** Goes on if bit `3 * before + after` of the argument is set, each side being `EDGE`, `WORD` or `OTHER`. */
export const ASSERT = 4;
/** The rule whose number is the argument has matched. */
export const ACCEPT = 5;
/** Only the backtracker meets these two: one records a group's boundary, the other repeats the group's text. */
export const SAVE = 6;
export const REPEAT_GROUP = 7;

export const EDGE = 0;
export const WORD = 1;
export const OTHER = 2;

/** The set of word characters, or -1 when no pattern asks about words. */
export const NO_SET = -1;
/** A set's ASCII members are a bitmap of this many 32-bit words. The host is asked about all others. */
export const SET_WORDS = 4;

/** The most lines that one scan handles. */
export const BATCH_LINES = 4096;
/** The most bytes that one scan handles. */
export const INPUT_BYTES = 0x180000;

// Addresses. The arrays have room for the few entries that the kernel touches past the last line.
export const SCRATCH = 0x3000;
export const LINE_STARTS = 0x4000;
export const LINE_ENDS = 0xa000;
export const LINE_RULES = 0x10000;
export const INPUT = 0x16000;
export const INPUT_END = INPUT + INPUT_BYTES + 0x100;
