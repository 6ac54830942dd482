/** An outcome in plain sentences: the terms, the arithmetic, and then what moved. */
import { formatInstant } from '../../../../domain/calendar';
import type { EntryInput } from '../../../../domain/events/account';
import { decimal } from '../../../../domain/money';
import type { BalanceCause, Charge, Outcome } from '../../../../domain/timeline/outcome';
import type { Draw, Explanation } from './explanation';
import { drawsOf, recordSentences } from './record';
import { type Setting, counted, inUnit, spaced } from './words';
import { workingSentences } from './working';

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
  periodEnd: 'The period now running ends on',
  validThrough: 'Service is valid through',
  graceThrough: 'Grace lasts through',
  termEnd: 'The minimum term ends on',
  activationDueAt: 'Activation is due by',
};

function drawSentence({ from, amount, unit, name }: Draw): string[] {
  if (from === 'pool')
    return [`It counts ${counted(Number(amount), 'bytes')} against the month's capacity on ${name}.`];
  if (from === 'allowance') return [`${amount} ${unit} is taken from the allowance.`];
  return from === 'lot' ? [`${amount} ${unit} of that is from ${name}.`] : [];
}

function chargeSentence({ kind, month, amount, vatIncluded, payableIn, paid }: Charge, currency: string): string {
  const tax = vatIncluded === undefined ? 'before tax' : `with ${vatIncluded}% VAT included`;
  const settled =
    paid === undefined ? '' : ` It was settled by ${inUnit(paid, payableIn ?? currency)} paid in advance.`;
  return `The distributor is charged ${inUnit(amount, currency)} as ${spaced(kind)} of ${month}, ${tax}.${settled}`;
}

export function sentencesOf({ command, resolved }: EntryInput, outcome: Outcome, setting: Setting): string[] {
  const { unit, currency } = setting;
  const { plan, version, from } = planOf(outcome, setting);
  const sentences = [`Version ${version} of plan ${plan} applies${from ? `, which took effect at ${from}` : ''}.`];
  if (command?.type === 'rate-usage') sentences.push(...recordSentences(command, resolved, outcome, setting));
  if (resolved?.pin)
    sentences.push(
      `The PIN is of batch "${resolved.pin.batch}", and is worth ${inUnit(resolved.pin.amount, resolved.pin.currency)}.`,
    );
  sentences.push(...workingSentences(outcome, setting));

  for (const [cause, amount] of Object.entries(outcome.balance ?? {})) {
    const isTakenBack = cause === 'adjustment' && amount.startsWith('-');
    const move = isTakenBack ? 'is taken from the balance as an adjustment' : MOVES[cause as BalanceCause];
    sentences.push(`${inUnit(decimal(amount).abs(), unit)} ${move}.`);
  }
  sentences.push(...drawsOf(outcome, setting).flatMap(drawSentence));
  if (outcome.uncovered)
    sentences.push(
      `Nothing could pay ${inUnit(outcome.uncovered, unit)}, which is left uncovered and invoiced to nobody.`,
    );
  sentences.push(...(outcome.charges ?? []).map((charge) => chargeSentence(charge, currency)));
  for (const [name, [, value]] of Object.entries(outcome.facts ?? {}))
    if (FACTS[name] && value !== null) sentences.push(`${FACTS[name]} ${value}.`);
  return sentences;
}
