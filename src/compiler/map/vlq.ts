export const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
export const COMMA = 0x2c;
export const SEMICOLON = 0x3b;
/** Set in each digit of a number but its last. The five bits below it carry the value. */
export const CONTINUES = 32;
/** The most that a field of a segment may hold. */
export const LARGEST = 2 ** 31 - 1;
