/** Every command, gathered from where each is declared, and the types that follow from the declarations. */
import type { z } from 'zod';
import { ALERT_COMMANDS } from '../alerts/declarations';
import { ALLOWANCE_COMMANDS } from '../families/allowance/declarations';
import { COMMITMENT_COMMANDS } from '../families/commitment/declarations';
import { POOL_COMMANDS } from '../families/pool/declarations';
import { VOUCHER_COMMANDS } from '../families/voucher/declarations';
import { INVOICE_COMMANDS } from '../invoices/declarations';
import { PLAN_COMMANDS } from '../plans/declarations';
import { ACCOUNT_COMMANDS } from './declarations/account';
import { CORRECTION_COMMANDS } from './declarations/corrections';
import { DISTRIBUTOR_COMMANDS } from './declarations/distributor';
import { USAGE_COMMANDS } from './declarations/usage';
import type { FieldWords, Rules } from './declare';
import { FIELD_WORDS } from './field-words';

const DECLARATIONS = [
  ...DISTRIBUTOR_COMMANDS,
  ...ACCOUNT_COMMANDS,
  ...COMMITMENT_COMMANDS,
  ...VOUCHER_COMMANDS,
  ...ALLOWANCE_COMMANDS,
  ...POOL_COMMANDS,
  ...USAGE_COMMANDS,
  ...CORRECTION_COMMANDS,
  ...PLAN_COMMANDS,
  ...INVOICE_COMMANDS,
  ...ALERT_COMMANDS,
] as const;

type Schemas = { [D in (typeof DECLARATIONS)[number] as D['type']]: D['schema'] };

export type CommandType = keyof Schemas;

/** A command as a program writes it. */
export type CommandInput = z.input<Schemas[CommandType]>;

/** A command as the ledger keeps it: normalised, its instant held apart, and each PIN replaced by its keyed hash. */
export type Command<T extends CommandType = CommandType> = { [K in T]: Omit<z.output<Schemas[K]>, 'at'> }[T];

/** A declaration, for code that treats every command alike. */
export interface DeclaredCommand extends Rules<Command> {
  type: CommandType;
  schema: z.ZodObject;
}

export const COMMANDS = DECLARATIONS as readonly unknown[] as readonly DeclaredCommand[];

const BY_TYPE = new Map<string, DeclaredCommand>(COMMANDS.map((declared) => [declared.type, declared]));

export const commandSchemas = Object.fromEntries(COMMANDS.map(({ type, schema }) => [type, schema])) as Schemas;

export const isCommandType = (type: unknown): type is CommandType => typeof type === 'string' && BY_TYPE.has(type);

export const declarationOf = (type: CommandType): DeclaredCommand => BY_TYPE.get(type) as DeclaredCommand;

export const isForAccount = ({ handling }: DeclaredCommand): boolean =>
  handling !== 'distributor' && handling !== 'ledger';

export function wordsForField({ wording }: DeclaredCommand, name: string): FieldWords {
  return wording.fields?.[name] ?? FIELD_WORDS[name] ?? [name];
}

/** The SIM by which a command names its account, if it does. */
export function simNamedBy(command: Command): string | undefined {
  return 'sim' in command && declarationOf(command.type).bySim ? command.sim : undefined;
}

/** The account that a command is for, unless it names a SIM instead, or is for none. */
export const accountNamedBy = (command: Command): string | undefined =>
  'account' in command && isForAccount(declarationOf(command.type)) ? command.account : undefined;

export type UsageCommand = Command<'rate-usage' | 'report-session'>;

/** Whether it says that something was used. Such a command is a fact: it may come at any time, and is kept if refused. */
export const isUsage = (command: Command): command is UsageCommand =>
  command.type === 'rate-usage' || command.type === 'report-session';

export const amendmentOf = (command: Command): number => ('amendment' in command && command.amendment) || 0;

/** The id of the command that this one takes the place of, if any. */
export const replacedBy = (command: Command): string | undefined =>
  'replaces' in command ? command.replaces : undefined;

export const isBackdating = (command: Command): boolean => 'backdate' in command && command.backdate === true;
