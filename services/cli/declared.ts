/** Makes a command's subcommand from its declaration: each field is an argument or an option of the same name. */
import { createInterface } from 'node:readline';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Subcommand } from '../../domain/commands/declare';
import { type FormField, formOf } from '../../domain/commands/forms';
import { type CommandType, declarationOf } from '../../domain/commands/schemas';
import { invariant } from '../../domain/refusal';
import { withExamples, withLedger } from './context';
import { type Fields, countArgument, sendCommand, showAccount, withCommandOptions } from './daily';
import { words } from './output';

const flagOf = (name: string): string => words(name).replaceAll(' ', '-');

function jsonArgument(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InvalidArgumentError('It must be JSON.');
  }
}

/** A row is JSON, or its first three fields as `FIRST[:SECOND][@THIRD]`, like a voucher with its count and price. */
function rowOf(text: string, fields: readonly FormField[]): unknown {
  if (text.startsWith('{')) return jsonArgument(text);
  const parts = /^([^:@]+)(?::(\d+))?(?:@(.+))?$/.exec(text)?.slice(1) ?? [text];
  return Object.fromEntries(
    fields.flatMap((field, index) => {
      const part = parts[index];
      return part === undefined ? [] : [[field.name, readerOf(field)(part)]];
    }),
  );
}

/** Whatever text can stand for is left to the ledger, which then refuses it in the same words as on any other route. */
function readerOf({ kind, fields = [] }: FormField): (text: string, earlier?: unknown) => unknown {
  if (kind === 'whole') return countArgument;
  if (kind === 'group' || kind === 'json') return jsonArgument;
  if (kind !== 'list' && kind !== 'rows') return (text) => text;
  return (text, earlier) => [...((earlier ?? []) as unknown[]), kind === 'rows' ? rowOf(text, fields) : text];
}

const VALUE_NAMES: Record<Exclude<FormField['kind'], 'flag'>, string> = {
  text: 'text',
  list: 'text',
  choice: 'word',
  rows: 'row',
  whole: 'count',
  decimal: 'amount',
  instant: 'time',
  group: 'json',
  json: 'json',
};

function helpOf({ label, help, choices, kind }: FormField): string {
  const said = help ?? choices?.join(', ') ?? label.replace(/^[A-Z](?![A-Z])/, (letter) => letter.toLowerCase());
  return kind === 'list' || kind === 'rows' ? `${said}; may be repeated` : said;
}

function optionOf(field: FormField): Option {
  const flag = flagOf(field.name);
  if (field.kind === 'flag') return new Option(`--${flag}`, helpOf(field));
  return new Option(`--${flag} <${VALUE_NAMES[field.kind]}>`, helpOf(field))
    .argParser(readerOf(field))
    .makeOptionMandatory(field.required && !field.services);
}

const fieldsOf = (type: CommandType): FormField[] =>
  formOf(declarationOf(type), 'operator').fields.filter(({ name }) => name !== 'at');

/** Adds an option for each of the fields named, as a command of this type has them. */
export function addOptionsOf(command: Command, type: CommandType, names: readonly string[]): Command {
  for (const field of fieldsOf(type)) if (names.includes(field.name)) command.addOption(optionOf(field));
  return command;
}

async function readLine(label: string): Promise<string> {
  if (process.stdin.isTTY) process.stderr.write(`${label}: `);
  for await (const line of createInterface({ input: process.stdin })) return line.trim();
  return '';
}

/** With a `subcommand`, it goes by that usage and not by the declaration's, as it must beneath another subcommand. */
export function addDeclared(parent: Command, type: CommandType, subcommand?: Subcommand): Command {
  const declared = declarationOf(type);
  const { usage, example } = subcommand ?? declared.subcommand ?? {};
  invariant(usage !== undefined && example !== undefined, `${type} declares no subcommand`);
  const { summary, about } = declared.wording;
  const command = parent.command(usage).summary(summary);
  command.description(about === undefined ? summary : `${summary}\n\n${about}`);
  if (!subcommand && command.name() !== type) command.alias(type);

  const fields = fieldsOf(type);
  for (const field of fields) {
    const argument = command.registeredArguments.find((each) => each.name() === flagOf(field.name));
    if (argument) argument.argParser(readerOf(field)).description = field.help ?? '';
    else command.addOption(optionOf(field));
  }
  return withExamples(withCommandOptions(command), example).action(async () => {
    const given: Fields = { ...command.opts() };
    for (const { name, label, secret } of fields) {
      const place = command.registeredArguments.findIndex((each) => each.name() === flagOf(name));
      if (place >= 0) given[name] = command.processedArgs[place];
      if (secret && given[name] === '-') given[name] = await readLine(label);
    }
    await withLedger(command, async (ledger, context) => {
      await showAccount(ledger, context, await sendCommand(ledger, context, { ...given, type }), given.account);
    });
  });
}
