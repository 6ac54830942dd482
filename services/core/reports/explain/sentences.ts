/** An outcome in plain sentences: the terms, the arithmetic, and then what moved. */
import { formatInstant } from '../../../../domain/calendar';
import type { EntryInput } from '../../../../domain/events/account';
import { decimal } from '../../../../domain/money';
import { inUnit, spaced } from '../../../../domain/sentences';
import type { BalanceCause, Charge, Outcome } from '../../../../domain/timeline/outcome';
import type { Explanation } from './explanation';
import { recordSentences } from './record';
import type { Setting } from './setting';

export function planOf({ plan, version }: Outcome, { catalog }: Setting): NonNullable<Explanation['plan']> {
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
  activationDueAt: 'Activation is due by',
};

function chargeSentence({ kind, month, amount, vatIncluded, payableIn, paid }: Charge, currency: string): string {
  const tax = vatIncluded === undefined ? 'before tax' : `with ${vatIncluded}% VAT included`;
  const settled =
    paid === undefined ? '' : ` It was settled by ${inUnit(paid, payableIn ?? currency)} paid in advance.`;
  return `The distributor is charged ${inUnit(amount, currency)} as ${spaced(kind)} of ${month}, ${tax}.${settled}`;
}

export function sentencesOf({ command, resolved }: EntryInput, outcome: Outcome, setting: Setting): string[] {
  const { unit, currency, family } = setting;
  const explained = { ...setting, outcome };
  const { plan, version, from } = planOf(outcome, setting);
  const sentences = [`Version ${version} of plan ${plan} applies${from ? `, which took effect at ${from}` : ''}.`];
  if (command && 'service' in command) sentences.push(...recordSentences(command, resolved, outcome, setting));
  if (resolved?.pin)
    sentences.push(
      `The PIN is of batch "${resolved.pin.batch}", and is worth ${inUnit(resolved.pin.amount, resolved.pin.currency)}.`,
    );
  sentences.push(...family.explain.working(explained));

  for (const [cause, amount] of Object.entries(outcome.balance ?? {})) {
    const isTakenBack = cause === 'adjustment' && amount.startsWith('-');
    const move = isTakenBack ? 'is taken from the balance as an adjustment' : MOVES[cause as BalanceCause];
    sentences.push(`${inUnit(decimal(amount).abs(), unit)} ${move}.`);
  }
  sentences.push(...family.explain.draws(explained).flatMap(({ sentence }) => sentence ?? []));
  if (outcome.uncovered)
    sentences.push(
      `Nothing could pay ${inUnit(outcome.uncovered, unit)}, which is left uncovered and invoiced to nobody.`,
    );
  sentences.push(...(outcome.charges ?? []).map((charge) => chargeSentence(charge, currency)));
  for (const [name, [, value]] of Object.entries(outcome.facts ?? {})) {
    const words = FACTS[name] ?? family.words.facts?.[name];
    if (words && (typeof value === 'string' || typeof value === 'number')) sentences.push(`${words} ${value}.`);
  }
  return sentences;
}
