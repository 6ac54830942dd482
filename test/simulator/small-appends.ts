/** In place of 1 MiB, so that a few dozen corrections span several appends, and can be cut short between them. */
export const MAX_APPEND_BYTES = 16_000;
