/** An account's events in plain words: a command by its declaration, and a calendar rule by its family. */
import { type Command, amendmentOf, declarationOf, isBackdating, replacedBy } from '../commands/schemas';
import { QUANTITY_FIELD, type Usage, quantityOf } from '../commands/usage';
import { type AccountBody, type Cause, type EntryInput, effectOf } from '../events/account';
import { FAMILIES } from '../families';
import { type Decimal, ZERO, sum } from '../money';
import { measuredIn, spaced } from '../sentences';
import { collectedBy } from '../timeline/instalments';
import type { Outcome } from '../timeline/outcome';
import { isWriteOff } from '../timeline/state';
import { titleOf } from '../words';

type Subject = Pick<EntryInput, 'rule' | 'command'>;

const ruleWords = (rule: string): string =>
  FAMILIES.find(({ words }) => Object.hasOwn(words.rules, rule))?.words.rules[rule] ?? titleOf(rule);

/** A command or a calendar rule as one would say it on the telephone: "Call to a fixed line, 1 min 35 s". */
export function entryWords({ rule = '', command }: Subject): string {
  return command ? declarationOf(command.type).wording.done(command) : ruleWords(rule);
}

/** The words for the entry that an event made or corrected, or else for the event itself. */
export function eventTitle(event: AccountBody): string {
  const { command, rule = event.type } = effectOf(event)?.entry ?? event;
  return entryWords({ command, rule });
}

/** A record with its exact quantity, as documents need it: "voice 95 seconds to fixed". */
export function describeUsage(usage: Usage): string {
  const where = usage.destination ?? usage.dialled;
  const details = [
    usage.tier,
    usage.network,
    usage.region,
    where && `to ${where}`,
    usage.direction === 'in' && 'incoming',
    usage.part && `part ${usage.part}`,
  ];
  const quantity = measuredIn(quantityOf(usage), QUANTITY_FIELD[usage.service]);
  return [usage.service, quantity, ...details].filter(Boolean).join(' ');
}

/** What an entry was, without its id, for statements, invoices and the journal. */
export function describeSubject(entry: Subject): string {
  const { command } = entry;
  if (!command || !('service' in command)) return entryWords(entry);
  const soFar =
    command.type === 'report-session' && `, ${command.final ? 'in all' : 'so far'} in session ${command.session}`;
  return describeUsage(command) + (soFar || '');
}

const UNTOLD_FIELDS = ['id', 'type', 'account', 'pin', 'replaces', 'backdate'];

/** How a command puts an earlier one right, if it does. */
function correctingWords(command: Command | undefined): string[] {
  if (!command) return [];
  const [replaced, amendment] = [replacedBy(command), amendmentOf(command)];
  const how = [replaced !== undefined && `in place of ${replaced}`, isBackdating(command) && 'backdated'].filter(
    Boolean,
  );
  const reason = 'reason' in command && command.reason ? `: ${command.reason}` : '';
  return [...(amendment > 0 ? [`amendment ${amendment}`] : []), ...(how.length > 0 ? [how.join(', ') + reason] : [])];
}

/** A command in full: its words, and then each field that they leave out. */
export function describeCommand(command: Command): string {
  const correcting = correctingWords(command);
  const withNotes = (words: string, notes: string[]): string =>
    notes.length > 0 ? `${words} (${notes.join('; ')})` : words;
  if ('service' in command)
    return withNotes(
      `${command.type === 'reserve' ? command.reservation : command.id}: ${describeSubject({ command })}`,
      correcting,
    );
  const words = entryWords({ command });
  const spacedOut = (text: string): string => ` ${text.replace(/[,:]/g, ' ')} `;
  const told = spacedOut([words, ...correcting].join(' '));
  const others = Object.entries(command).flatMap(([name, value]) => {
    if (value === undefined || typeof value === 'object' || UNTOLD_FIELDS.includes(name)) return [];
    if (value === true) return name;
    return told.includes(spacedOut(String(value))) ? [] : `${name} ${value}`;
  });
  return withNotes(words, [...others, ...correcting]);
}

function describeEntry({ rule = '', command }: EntryInput): string {
  if (!command) return spaced(rule);
  return 'service' in command ? describeCommand(command) : `${command.type} ${command.id}`;
}

export function describeCause({ kind, commands = [] }: Cause): string {
  return `${kind === 'sim-moved' ? 'SIM move' : spaced(kind)} ${commands.join(', ')}`.trim();
}

/** What an event is about, beyond its type and its amounts. */
export function describeEvent(event: AccountBody): string {
  const { command, correction, cause, outcome, hold } = event;
  if (correction && cause) {
    const withdrawn = event.freed ? ' taken off the account' : ' withdrawn';
    return `${describeEntry(correction.of)}${correction.now ? '' : withdrawn}, after ${describeCause(cause)}`;
  }
  const notes = [
    command && describeCommand(command),
    ...(outcome ? collectedBy(outcome).map(({ usage }) => `for ${usage}`) : []),
    hold && `granted ${hold.granted}`,
    ...statusWords(outcome),
    event.late && 'late',
  ];
  return notes.filter(Boolean).join('; ');
}

function statusWords(outcome: Outcome | undefined): string[] {
  const status = outcome?.facts?.status?.[1];
  return typeof status === 'string' ? [`now ${status === 'grace' ? 'in grace' : status}`] : [];
}

/** What came of the entry that an event made or corrected, beyond its amounts: "less the activation fee". */
export function outcomeWords(event: AccountBody): string[] {
  const { entry = event, now: outcome } = effectOf(event) ?? {};
  const causes = Object.keys(outcome?.balance ?? {});
  return [
    ...correctingWords(entry.command),
    ...causes.filter((cause) => cause.endsWith('-fee')).map((fee) => `less the ${spaced(fee)}`),
    ...(causes.some(isWriteOff) ? [`${causes.includes('shortfall') ? 'shortfall' : 'balance'} written off`] : []),
    ...statusWords(outcome),
  ];
}

const CAUSES: Record<string, string | undefined> = {
  'late-usage': 'a late record',
  'late-command': 'a backdated command',
  reversal: 'a reversal',
  rerate: 'a tariff correction',
  amendment: 'an amendment',
  'sim-moved': 'a move of its SIM',
};

/** Why an event changed an entry's figures. Null if it is no correction. */
export function correctionWords({ command, cause, correction, freed }: AccountBody): string | null {
  if (!correction) return null;
  if (command) return entryWords({ command });
  const why = cause && CAUSES[cause.kind];
  const commands = cause?.commands?.length ? ` (${cause.commands.join(', ')})` : '';
  const withdrawn = freed ? 'Taken off the account' : 'Withdrawn';
  return `${correction.now ? 'Corrected' : withdrawn}${why ? ` after ${why}` : ''}${commands}`;
}

export interface Movement {
  balance: Decimal;
  charged: Decimal;
  uncovered: Decimal;
}

/** What an event changed: for a correction, the difference. */
export function movementOf(event: AccountBody): Movement {
  const { was, now } = effectOf(event) ?? {};
  const change = (of: (outcome: Outcome) => string[]): Decimal =>
    (now ? sum(of(now)) : ZERO).minus(was ? sum(of(was)) : ZERO);
  return {
    balance: change(({ balance = {} }) => Object.values(balance)),
    charged: change(({ charges = [] }) => charges.map(({ amount }) => amount)),
    uncovered: change(({ uncovered = '0' }) => [uncovered]),
  };
}
