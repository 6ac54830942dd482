/** What is remembered of every accepted command, for ever, so that the same one again changes nothing. */
import { type Instant, formatInstant, instantOf } from './calendar';
import type { ParsedCommand } from './commands/parse';
import { type Command, amendmentOf, isUsage } from './commands/schemas';
import { quoteValue } from './commands/validation-messages';
import type { AccountBody } from './events/account';
import { canonicalJson } from './hash';
import { Refusal } from './refusal';

/** Of a record that was amended, the receipt is that of its highest amendment. */
export interface Receipt {
  fingerprint: string;
  at: Instant;
  undated: boolean;
  isUsage: boolean;
  amendment: number;
  /** Its entry was withdrawn. The id of one that is `reversed` stays used, and that of one that is `freed` does not. */
  ended: 'reversed' | 'freed' | null;
  /** The last event that accepted or withdrew it. */
  revision: number;
  position: number;
}

type Place = Pick<Receipt, 'revision' | 'position'>;
type Accepting = Pick<AccountBody, 'at' | 'fingerprint' | 'undated'> & { command?: Command };

/** The receipt that an event gives its own command, if it accepts one. */
export function receiptOf(
  { command, fingerprint, at, undated }: Accepting,
  { revision, position }: Place,
): Receipt | undefined {
  if (fingerprint === undefined || command === undefined) return undefined;
  const amendment = amendmentOf(command);
  return {
    fingerprint,
    at: instantOf(at),
    undated: undated === true,
    isUsage: isUsage(command),
    amendment,
    ended: null,
    revision,
    position,
  };
}

/** The command whose entry an event withdraws, if it does. */
export const withdrawnBy = ({ correction }: Pick<AccountBody, 'correction'>): Command | undefined =>
  correction && !correction.now ? correction.of.command : undefined;

/** The id whose receipt an event ends: that of the entry that it withdraws, or of what its command says to forget. */
export function idEndedBy(event: Pick<Accepting, 'command'> & Pick<AccountBody, 'correction'>): string | undefined {
  const { command } = event;
  if (command && 'forget' in command && command.forget)
    return 'usage' in command ? command.usage : Reflect.get(command, 'batch');
  return withdrawnBy(event)?.id;
}

/** The receipt for an id after one more event of its stream. */
export function foldReceipt(
  receipt: Receipt | undefined,
  id: string,
  event: Accepting & Pick<AccountBody, 'correction' | 'freed'>,
  place: Place,
): Receipt | undefined {
  // An index may be ahead of the events that are folded onto it.
  if (receipt && receipt.revision >= place.revision) return receipt;
  if (event.command?.id === id) return receiptOf(event, place) ?? receipt;
  const withdrawn = withdrawnBy(event);
  if (!receipt || idEndedBy(event) !== id || (withdrawn && amendmentOf(withdrawn) !== receipt.amendment))
    return receipt;
  return { ...receipt, ended: event.freed ? 'freed' : 'reversed', revision: place.revision, position: place.position };
}

export function isSameCommand(receipt: Receipt, { fingerprint, at }: ParsedCommand): boolean {
  return receipt.fingerprint === fingerprint && (at === undefined || receipt.undated || at === receipt.at);
}

/** How a command stands to the one that has its id. A lower amendment is as good as a repeat. */
export function compareWith(receipt: Receipt, parsed: ParsedCommand): 'unused' | 'duplicate' | 'amends' | 'conflict' {
  if (receipt.ended === 'freed') return 'unused';
  const rise = receipt.isUsage && isUsage(parsed.command) ? amendmentOf(parsed.command) - receipt.amendment : 0;
  if (rise > 0) return 'amends';
  return rise < 0 || isSameCommand(receipt, parsed) ? 'duplicate' : 'conflict';
}

function differencesOf(recorded: Command, receipt: Receipt, { command, at }: ParsedCommand): string[] {
  if (recorded.type !== command.type) return [`"type" was ${recorded.type}`];
  const [was, is]: Record<string, unknown>[] = [recorded, command] as [Command, Command];
  const shown = (value: unknown): string => (value === undefined ? 'left out' : quoteValue(value));
  // Only usage is quoted: a key that may send a command may not be one that reads the account's others.
  const differences = Object.keys({ ...was, ...is })
    .filter((name) => name !== 'pins' && canonicalJson(was?.[name] ?? null) !== canonicalJson(is?.[name] ?? null))
    .map((name) =>
      receipt.isUsage ? `"${name}" was ${shown(was?.[name])} and is now ${shown(is?.[name])}` : `"${name}" differs`,
    );
  if (at !== undefined && !receipt.undated && at !== receipt.at) differences.push(`"at" is now ${formatInstant(at)}`);
  return differences.length > 0 ? differences : ['"pins" differs'];
}

function adviceOn(receipt: Receipt, { command }: ParsedCommand, recorded: Command): string {
  if (receipt.isUsage && isUsage(command))
    return `To correct the record, send it again with "amendment": ${receipt.amendment + 1}`;
  const canReplace = 'account' in recorded && recorded.type === command.type && !receipt.ended;
  return `Give it an id of its own${canReplace ? `; an operator puts a command right with "replaces": "${command.id}" and a "reason"` : ''}`;
}

/** With the `recorded` command, it says which fields differ and how to put that right. */
export function idConflict(receipt: Receipt, parsed: ParsedCommand, recorded?: Command): Refusal {
  const other =
    receipt.fingerprint === parsed.fingerprint ? 'the same command at another time' : 'a command with other content';
  const used = `id "${parsed.command.id}" was used by ${other}, dated ${formatInstant(receipt.at)}`;
  if (!recorded) return new Refusal('id-conflict', used);
  const differences = differencesOf(recorded, receipt, parsed).join('; ');
  return new Refusal('id-conflict', `${used}: ${differences}. ${adviceOn(receipt, parsed, recorded)}`);
}
