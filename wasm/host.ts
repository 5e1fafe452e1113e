/** Whether a set has a character beyond ASCII. The host has the Unicode tables. */
export declare function setHas(set: i32, codePoint: i32): bool;

/** The character that a byte which is not part of valid UTF-8 stands for. */
export declare function strayCharacter(byte: i32): i32;
