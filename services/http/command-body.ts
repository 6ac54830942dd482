/** The body of `POST /v1/commands`: one command or an array of them, read as strictly as a line of a file. */
import { mapInPieces } from '../../infra/event-loop';
import { MAX_NESTING, problemInJson, readJsonLine } from '../../infra/files/json-text';
import type { Submission } from '../core/ledger/job';
import { LIMITS } from './limits';
import { Problem } from './problems';

const invalid = (detail: string): Problem => new Problem(400, 'invalid-command', detail, { id: null });

/** Where the string that opens at `start` closes. */
function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let escapes = 0;
    while (text[end - 1 - escapes] === '\\') escapes++;
    if (escapes % 2 === 0) return end;
  }
  return text.length;
}

/** The text of each element. It stops at the first limit that is passed, before anything is parsed. */
function elementsOf(text: string): string[] {
  const elements: string[] = [];
  let [depth, start] = [0, text.indexOf('[') + 1];
  for (let index = start; index < text.length; index++) {
    const character = text[index];
    if (character === '"') index = endOfString(text, index);
    else if (character === '{' || character === '[') {
      if (++depth > MAX_NESTING)
        throw invalid(`command ${elements.length + 1} is nested more than ${MAX_NESTING} deep`);
    } else if (depth > 0) depth -= Number(character === '}' || character === ']');
    else if (character === ',' || character === ']') {
      const element = text.slice(start, index);
      if (character === ',' || elements.length > 0 || element.trim() !== '') elements.push(element);
      if (elements.length > LIMITS.commandsPerRequest)
        throw new Problem(413, 'too-large', `an array may hold at most ${LIMITS.commandsPerRequest} commands`);
      if (character === ']' && text.slice(index + 1).trim() === '') return elements;
      if (character === ']') break;
      start = index + 1;
    }
  }
  throw invalid('this is not JSON (the array does not end where the body does)');
}

function isJson(text: string): boolean {
  try {
    return JSON.parse(text) !== undefined;
  } catch {
    return false;
  }
}

function readArray(text: string): Promise<Submission[]> {
  return mapInPieces(elementsOf(text), (element, index) => {
    const reading = readJsonLine(element);
    if ('raw' in reading && !isJson(element)) throw invalid(`command ${index + 1}: ${reading.problem}`);
    return reading;
  });
}

export interface CommandsBody {
  submissions: Submission[];
  isSingle: boolean;
  dryRun: boolean;
}

/** `{"commands": [...]}`, with `"dryRun"` before or after. It is cut from the text, to be read as a bare array is. */
const WRAPPER_START = /^\s*\{\s*(?:"dryRun"\s*:\s*(true|false)\s*,\s*)?"commands"\s*:/;
const WRAPPER_END = /^\s*(?:,\s*"dryRun"\s*:\s*(true|false)\s*)?\}\s*$/;
const WRAPPER_FORM = 'the body must be like {"commands": [...], "dryRun": true}';

async function readWrapper(text: string, [head, before]: RegExpExecArray): Promise<CommandsBody> {
  const close = text.lastIndexOf(']') + 1;
  const [array, end] = [text.slice(head.length, close), WRAPPER_END.exec(text.slice(close))];
  if (!end || !/^\s*\[/.test(array)) throw invalid(WRAPPER_FORM);
  return { submissions: await readArray(array), isSingle: false, dryRun: before === 'true' || end[1] === 'true' };
}

/** Broken JSON fails the request. JSON that only cannot be trusted, such as an inexact number, is that command's fault. */
export async function readCommands(text: string): Promise<CommandsBody> {
  if (/^\s*\[/.test(text)) return { submissions: await readArray(text), isSingle: false, dryRun: false };
  const wrapper = WRAPPER_START.exec(text);
  if (wrapper) return readWrapper(text, wrapper);
  const reading = readJsonLine(text);
  if ('raw' in reading) throw invalid(reading.problem);
  const { input } = reading;
  if (typeof input !== 'object' || input === null || !('dryRun' in input))
    return { submissions: [reading], isSingle: true, dryRun: false };
  const { dryRun, ...command } = input;
  if ('commands' in command) throw invalid(WRAPPER_FORM);
  if (typeof dryRun !== 'boolean') throw invalid('"dryRun" must be true or false');
  return { submissions: [{ input: command }], isSingle: true, dryRun };
}

/** The body of any other route. */
export function readJsonBody(text: string): unknown {
  const problem = isJson(text) ? problemInJson(text) : 'this is not JSON';
  if (problem !== undefined) throw new Problem(400, 'invalid-request', `the body cannot be read: ${problem}`);
  return JSON.parse(text);
}
