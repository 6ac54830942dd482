/** The events of an account's stream. They share one shape; which fields an event has says what it did. */
import type { Instant } from '../calendar';
import type { Command, CommandType } from '../commands/schemas';
import type { Amount } from '../money';
import type { FamilyName } from '../plans/schema';
import { type Entry, type Key, commandTie, ruleTie, usageTie } from '../timeline/entry';
import type { Resolved } from '../timeline/family';
import type { Json, Outcome } from '../timeline/outcome';
import type { Facts } from '../timeline/state';
import type { Body, Envelope } from './envelope';

/** The type of the event that records each command. A calendar rule's event is named after the rule. */
export const EVENT_OF = {
  'open-account': 'account-opened',
  'attach-sim': 'sim-attached',
  'detach-sim': 'sim-detached',
  'request-activation': 'activation-requested',
  activate: 'activated',
  'top-up': 'topped-up',
  'load-voucher': 'vouchers-loaded',
  'convert-account': 'account-converted',
  'restore-number': 'number-restored',
  'rate-usage': 'usage-rated',
  'reverse-usage': 'usage-reversed',
  'adjust-balance': 'balance-adjusted',
  suspend: 'suspended',
  resume: 'resumed',
  deactivate: 'deactivated',
  'change-plan': 'plan-changed',
  'add-option': 'option-added',
  'remove-option': 'option-removed',
  'buy-pack': 'pack-bought',
  'add-capacity': 'capacity-added',
  'cancel-pack': 'pack-cancelled',
  reserve: 'funds-reserved',
  release: 'funds-released',
  'close-period': 'period-closed',
} as const satisfies Partial<Record<CommandType, string>>;

export type AccountCommandType = keyof typeof EVENT_OF;

export const ACCOUNT_EVENT_TYPES: readonly string[] = [
  ...Object.values(EVENT_OF),
  'outcome-corrected',
  'terms-reviewed',
  'rework-started',
  'rework-finished',
  'claim-fenced',
];

/** What identifies an entry of the timeline, and is needed to decide it again. */
export interface EntryInput {
  at: string;
  rule?: string;
  command?: Command;
  /** The number of a command other than usage among those of its account, which orders it within its instant. */
  seq?: number;
  resolved?: Resolved;
}

/** Replaces the outcome of an earlier entry. Without `now`, the entry is withdrawn, as if it had never been. */
export interface Correction {
  of: EntryInput;
  /** The revision of the event that holds the outcome being replaced. */
  revision: number;
  was: Outcome;
  now?: Outcome;
}

/** Why a rule fired or an outcome was corrected, with the ids of the first few commands behind it. */
export interface Cause {
  kind: 'calendar' | 'late-usage' | 'late-command' | 'reversal' | 'rerate' | 'recovery';
  commands?: string[];
}

/** Funds set aside for usage to come, in the unit of the balance. */
export interface Hold {
  granted: number;
  amount: Amount;
  expiresAt: string;
}

/** Where to take up a rework that was cut short, and the account's facts at that point. */
export interface ResumePoint extends Key {
  facts: Facts;
}

export interface AccountBody extends Body, EntryInput {
  /** `closes` is how many ledger-wide closes came before the account, and so do not reach it. */
  opened?: { family: FamilyName; currency: string; zone: string; closes: number };
  /** Present on each new entry of the timeline. */
  outcome?: Outcome;
  /** The entry was slotted in before one recorded earlier. */
  late?: true;
  correction?: Correction;
  cause?: Cause;
  /** The SIMs that this command detached, each with the instant since which it was attached. */
  detached?: { sim: string; from: string }[];
  hold?: Hold;
  resume?: ResumePoint;
  /** On the last event of a rework: the account's present facts, where the events before it leave them otherwise. */
  facts?: Record<string, Json>;
  /** The edition of the catalog under which the account has now been worked, when that is a new one. */
  edition?: number;
}

export type AccountEvent = Envelope & AccountBody;

export function tieOf({ rule, command, seq }: Omit<EntryInput, 'at'>): string {
  if (rule !== undefined) return ruleTie(rule);
  return seq === undefined ? usageTie((command as Command).id) : commandTie(seq);
}

/** What an event does to one entry of the timeline: adds it (`now` alone), withdraws it (`was` alone) or corrects it. */
export interface Effect {
  entry: EntryInput;
  was?: Outcome;
  now?: Outcome;
}

export function effectOf(event: AccountBody): Effect | undefined {
  const { correction, outcome } = event;
  if (correction) return { entry: correction.of, was: correction.was, now: correction.now };
  return outcome && { entry: event, now: outcome };
}

/** The entry as this event leaves it, unless it has none or withdraws it. */
export function entryOf(event: AccountEvent): Entry | undefined {
  const effect = effectOf(event);
  if (!effect?.now) return undefined;
  const { rule, command, seq, resolved } = effect.entry;
  const at: Instant = Date.parse(effect.entry.at);
  const recorded = { revision: event.revision, outcome: effect.now };
  return { at, tie: tieOf(effect.entry), rule, command, seq, resolved, outcome: effect.now, recorded };
}
