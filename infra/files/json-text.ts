/** One command's JSON text, read with the checks that `JSON.parse` does not make. */
import { isUtf8 } from 'node:buffer';
import { quoteValue } from '../../domain/commands/validation-messages';
import { Decimal } from '../../domain/money';

export const MAX_COMMAND_BYTES = 1_048_576;
export const MAX_NESTING = 8;

/** The parsed value, or the text and what is wrong with it. */
export type JsonReading = { input: unknown } | { raw: string; problem: string };

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"(\s*:)?|[[\]{}]|-?\d[\d.eE+-]*/g;
/** A float holds any 15 digits exactly, so only a longer number, or one with an exponent, can be inexact. */
const NEEDS_A_CLOSER_LOOK = /"\s*:\s*(?:[[{]|-?[\d.]{16}|-?[\d.]+[eE])/;

export function readJsonLine(text: string): JsonReading {
  if (text.length > MAX_COMMAND_BYTES / 3 && Buffer.byteLength(text) > MAX_COMMAND_BYTES) return tooLong(text);
  let input: unknown;
  try {
    input = JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the text, which may hold a PIN.
    const position = /at position (\d+)/.exec((error as Error).message)?.[1];
    return {
      raw: text,
      problem: `this is not JSON${position ? ` (the fault is at character ${Number(position) + 1})` : ''}${hintFor(text)}`,
    };
  }
  const problem = isPlainlySound(text, input) ? undefined : problemInJson(text);
  return problem === undefined ? { input } : { raw: text, problem };
}

function hintFor(text: string): string {
  if (/\}\r\{/.test(text)) return ': its lines end in a bare CR, so save the file with LF or CRLF';
  if (/^(\/\/|#|```)/.test(text)) return ': JSON has no comments or code fences';
  return /,\s*[}\]]?$/.test(text.slice(-100)) ? ': nothing follows its last comma' : '';
}

export function notUtf8(raw: string): JsonReading {
  return { raw, problem: 'this is not UTF-8 text: save the file as UTF-8' };
}

export function readJsonBytes(bytes: Buffer): JsonReading {
  return isUtf8(bytes) ? readJsonLine(bytes.toString()) : notUtf8(bytes.toString());
}

export function tooLong(start: string): JsonReading {
  return { raw: start.slice(0, 4096), problem: 'this is over 1 MB, the limit for one command' };
}

/** A flat object of short numbers, with one key for each comma and one more, has no key twice. */
function isPlainlySound(text: string, input: unknown): boolean {
  if (typeof input !== 'object' || input === null) return true;
  if (Array.isArray(input)) return false;
  let keys = 1;
  for (let comma = text.indexOf(','); comma >= 0; comma = text.indexOf(',', comma + 1)) keys++;
  return keys === Object.keys(input).length && !NEEDS_A_CLOSER_LOOK.test(text);
}

/** In valid JSON: nesting that is too deep, a key given twice, or a number that a float does not hold exactly. */
export function problemInJson(text: string): string | undefined {
  const open: Set<string>[] = [];
  let field = '';
  for (const [token, colon] of text.matchAll(TOKEN)) {
    if (token === '{' || token === '[') {
      if (open.push(new Set()) > MAX_NESTING) return `this is nested more than ${MAX_NESTING} deep`;
    } else if (token === '}' || token === ']') open.pop();
    else if (colon !== undefined) {
      field = JSON.parse(token.slice(0, -colon.length)) as string;
      if (open.at(-1)?.size === open.at(-1)?.add(field).size) return `${quoteValue(field)} is given twice`;
    } else if (token[0] !== '"' && !isExact(token))
      return `${quoteValue(field)} is a number that cannot be read exactly`;
  }
  return undefined;
}

const isExact = (token: string): boolean =>
  token.length < 400 && Number.isFinite(Number(token)) && new Decimal(token).eq(Number(token));
