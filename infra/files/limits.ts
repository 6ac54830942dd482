/** What a file may hold. Each limit bounds memory or time, and is checked before anything is recorded. */
export const MIB = 1024 * 1024;

export const MAX_ROW_CHARACTERS = 65_536;
export const MAX_COLUMNS = 512;
export const MAX_UNPACKED_BYTES = 1024 * MIB;
/** A workbook's shared text is held in memory while its rows stream past. */
export const MAX_SHARED_TEXT_BYTES = 128 * MIB;

/** Real tables pack about 10 to 1. Past the allowance, a far higher ratio is refused without unpacking the rest. */
export const MAX_PACKING_RATIO = 200;
export const PACKING_ALLOWANCE_BYTES = 16 * MIB;

/** What comes down a pipe is held in memory, to be read twice. */
export const MAX_PIPED_BYTES = 128 * MIB;
