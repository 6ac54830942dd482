/** For writing the commonest JSON by hand, to the very text that `JSON.stringify` gives. Each piece that is joined costs time. */

const NEEDS_ESCAPES = /[^ !#-[\]-~]/;

/** The text as it stands between its quotes. */
export const escaped = (text: string): string => (NEEDS_ESCAPES.test(text) ? JSON.stringify(text).slice(1, -1) : text);

export function json(value: unknown): string {
  if (typeof value === 'string') return `"${escaped(value)}"`;
  return Number.isSafeInteger(value) ? String(value) : JSON.stringify(value);
}

/** A field after the first, or nothing if it is undefined. `key` is all that comes before the value: `,"name":`. */
export const field = (key: string, value: unknown): string => (value === undefined ? '' : key + json(value));

/** `T`, provided that `K` names its every field. So a field that is added to `T` and not written does not compile. */
export type Every<T, K extends keyof T> = T & Record<Exclude<keyof T, K>, 'this field is not written'>;
