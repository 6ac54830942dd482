/** Small YAML files that people write by hand, with errors that name the line. */
import { LineCounter, isNode, parseDocument } from 'yaml';
import type { z } from 'zod';
import { describeIssue } from '../../domain/commands/validation-messages';
import { UNDECODABLE, decodeChunks } from './decode';
import { FileError } from './file-error';
import { MIB } from './limits';
import { rawChunks } from './source';

const MAX_YAML_CHARACTERS = MIB;
const MAX_ISSUES_SHOWN = 5;

export async function readYamlText(path: string): Promise<string> {
  let text = '';
  for await (const piece of decodeChunks(rawChunks({ name: path, path }))) {
    if ((text += piece).length > MAX_YAML_CHARACTERS) throw new FileError(`${path} is larger than 1 MiB`);
  }
  text = text.replace(/\r\n?/g, '\n');
  const spoilt = text.split('\n').findIndex((line) => line.replace(/(^|\s)#.*/, '').includes(UNDECODABLE));
  if (spoilt >= 0) throw new FileError(`${path}, line ${spoilt + 1}: the text is not UTF-8: save the file as UTF-8`);
  // Text copied from a web page has no-break spaces where YAML needs plain ones.
  return text.replaceAll('\u00a0', ' ');
}

/** Every scalar reaches the schema as text. `subject` is what the file is: "a profile". */
export function parseYaml<T>(text: string, name: string, schema: z.ZodType<T>, subject: string): T {
  if (text.length > MAX_YAML_CHARACTERS) throw new FileError(`${name} is larger than 1 MiB`);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { schema: 'failsafe', lineCounter, prettyErrors: false });
  const place = (offset = 0): string => `${name}, line ${lineCounter.linePos(offset).line}`;
  const [error] = document.errors;
  if (error) throw new FileError(`${place(error.pos[0])}: ${error.message}`);

  let content: unknown;
  try {
    content = document.toJS() ?? {};
  } catch (cause) {
    throw new FileError(`${name}: ${(cause as Error).message}`);
  }
  const parsed = schema.safeParse(content);
  if (parsed.success) return parsed.data;
  const messages = parsed.error.issues.slice(0, MAX_ISSUES_SHOWN).map((issue) => {
    const path = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : [...issue.path];
    while (path.length > 0 && !document.hasIn(path)) path.pop();
    const node = document.getIn(path, true);
    return `${place(isNode(node) ? node.range?.[0] : 0)}: ${describeIssue(issue, content, subject)}`;
  });
  throw new FileError(messages.join('\n'));
}
