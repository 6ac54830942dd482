/** An outcome in plain sentences: the terms, the arithmetic, and then what moved. */
import { distributorOf } from '../../../../domain/account/ownership';
import { formatInstant } from '../../../../domain/calendar';
import type { Command } from '../../../../domain/commands/schemas';
import type { EntryInput } from '../../../../domain/events/account';
import { type Unit, decimal } from '../../../../domain/money';
import { inUnit, spaced } from '../../../../domain/sentences';
import { collectedBy } from '../../../../domain/timeline/instalments';
import type { BalanceCause, Charge, Outcome } from '../../../../domain/timeline/outcome';
import { counted } from '../../../../domain/words';
import type { Explanation } from './explanation';
import { recordSentences } from './record';
import type { AccountContext } from './context';

export function planOf({ plan, version }: Outcome, { catalog }: AccountContext): NonNullable<Explanation['plan']> {
  const from = catalog.versionsOf(plan)[version - 1]?.from ?? -Infinity;
  return { plan, version, from: from > -Infinity ? formatInstant(from) : null };
}

const MOVES: Record<BalanceCause, string> = {
  deposit: 'is added to the balance',
  adjustment: 'is added to the balance as an adjustment',
  usage: 'is taken from the balance',
  'activation-fee': 'is taken from the balance for the activation fee',
  'reactivation-fee': 'is taken from the balance for the reactivation fee',
  shortfall: 'is written off as the shortfall',
  forfeit: 'is all that was left, and is forfeited',
  expiry: 'is written off, because a lot reached its age limit',
};

const FACTS: Record<string, string> = {
  plan: 'The plan is now',
  status: "The account's status is now",
  distributor: 'From here on, charges go to distributor',
  activationDueAt: 'Activation is due by',
};

function chargeSentence(
  { kind, month, amount, vatIncluded, payableIn, paid }: Charge,
  payer: string,
  currency: string,
): string {
  const tax = vatIncluded === undefined ? 'before tax' : `with ${vatIncluded}% VAT included`;
  const settled =
    paid === undefined ? '' : ` It was settled by ${inUnit(paid, payableIn ?? currency)} paid in advance.`;
  return `${payer} is ${amount.startsWith('-') ? 'credited' : 'charged'} ${inUnit(decimal(amount).abs(), currency)} as ${spaced(kind)} of ${month}, ${tax}.${settled}`;
}

function uncoveredSentences({ uncovered, facts }: Outcome, unit: Unit): string[] {
  if (uncovered === undefined) return [];
  const amount = inUnit(decimal(uncovered).abs(), unit);
  if (uncovered.startsWith('-')) return [`${amount} is then uncovered no longer.`];
  return facts?.debts
    ? [
        `${amount} is not paid at the record's start. It counts as uncovered until its reservation's later grants collect it.`,
      ]
    : [`Nothing could pay ${amount}, which is left uncovered and invoiced to nobody.`];
}

function simCapSentence({ sim, bytes }: Command<'set-cap'>): string {
  return bytes === undefined
    ? `SIM "${sim}" has no byte cap from here on.`
    : `SIM "${sim}" is granted nothing beyond ${counted(bytes, 'byte')} in a month.`;
}

export function sentencesOf({ command, resolved }: EntryInput, outcome: Outcome, context: AccountContext): string[] {
  const { unit, currency, family, head } = context;
  const explained = { ...context, outcome };
  const { plan, version, from } = planOf(outcome, context);
  const isWithdrawn = context.catalog.versionsOf(plan)[version - 1]?.withdrawnIn !== undefined;
  const sentences = [
    isWithdrawn
      ? `It was decided under version ${version} of plan ${plan}, which has been withdrawn since.`
      : `Version ${version} of plan ${plan} applies${from ? `, which took effect at ${from}` : ''}.`,
  ];
  if (command && 'service' in command) sentences.push(...recordSentences(command, resolved, outcome, context));
  if (resolved?.pin)
    sentences.push(
      `The PIN is of batch "${resolved.pin.batch}", and is worth ${inUnit(resolved.pin.amount, resolved.pin.currency)}.`,
    );
  if (command?.type === 'set-cap' && command.sim !== undefined) sentences.push(simCapSentence(command));
  for (const { usage, amount } of collectedBy(outcome))
    sentences.push(
      `Record "${usage}" was granted funds that came after its start, so ${inUnit(amount, unit)} of its cost is collected now.`,
    );
  sentences.push(...family.explain.working(explained));

  for (const [cause, amount] of Object.entries(outcome.balance ?? {})) {
    const isTakenBack = cause === 'adjustment' && amount.startsWith('-');
    const move = isTakenBack ? 'is taken from the balance as an adjustment' : MOVES[cause as BalanceCause];
    sentences.push(`${inUnit(decimal(amount).abs(), unit)} ${move}.`);
  }
  sentences.push(...family.explain.draws(explained).flatMap(({ sentence }) => sentence ?? []));
  sentences.push(...uncoveredSentences(outcome, unit));
  const isOnlyOwner = head.owners.length === 1 && distributorOf(outcome, head) === head.distributor;
  const payer = isOnlyOwner ? 'The distributor' : `Distributor ${distributorOf(outcome, head)}`;
  sentences.push(...(outcome.charges ?? []).map((charge) => chargeSentence(charge, payer, currency)));
  for (const [name, [, value]] of Object.entries(outcome.facts ?? {})) {
    const words = FACTS[name] ?? family.words.facts?.[name];
    if (words && (typeof value === 'string' || typeof value === 'number')) sentences.push(`${words} ${value}.`);
  }
  return sentences;
}
