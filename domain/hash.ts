import * as crypto from 'node:crypto';

/** SHA-256 of the text's UTF-8 bytes. The one-shot call, which is twice as fast, came with Node 20.12. */
export const sha256: (text: string, encoding: 'hex' | 'base64url') => string =
  typeof crypto.hash === 'function'
    ? (text, encoding) => crypto.hash('sha256', text, encoding)
    : (text, encoding) => crypto.createHash('sha256').update(text).digest(encoding);

/** An event's hash: over the hash before it in its stream (empty for the first) and its stored text. */
export function chainHash(previousHash: string, data: string): string {
  return sha256(previousHash + data, 'hex');
}

/** The same, with the text as a slice of what was hashed: text that was built in pieces is then copied once, not twice. */
export function chain(previousHash: string, pieces: string): { data: string; hash: string } {
  const chained = previousHash + pieces;
  return { hash: sha256(chained, 'hex'), data: chained.slice(previousHash.length) };
}

/** JSON with the keys of every object sorted, and undefined values left out. */
export function canonicalJson(value: unknown): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(',')}]`;
  let text = '';
  for (const key of Object.keys(value).sort()) {
    const field = (value as Record<string, unknown>)[key];
    if (field !== undefined) text += `${text && ','}${JSON.stringify(key)}:${canonicalJson(field)}`;
  }
  return `{${text}}`;
}
