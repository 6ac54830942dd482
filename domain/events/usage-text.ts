/** The very text that `JSON.stringify` gives for a usage event, in half the time: nearly every event is one. */
import type { Rating } from '../rating';
import type { Charge, Outcome } from '../timeline/outcome';
import type { AccountBody } from './account';

const NEEDS_ESCAPES = /[^ !#-[\]-~]/;

export const quoted = (text: string): string => (NEEDS_ESCAPES.test(text) ? JSON.stringify(text) : `"${text}"`);

const optional = (name: string, value: unknown): string =>
  value === undefined ? '' : `,"${name}":${typeof value === 'string' ? quoted(value) : JSON.stringify(value)}`;

/** `T`, provided that `K` names its every field. So a field that is added to `T` and not written here does not compile. */
type Every<T, K extends keyof T> = T & Record<Exclude<keyof T, K>, 'this field is not written by usage-text.ts'>;

type RatingFields = Every<
  Rating,
  'row' | 'billed' | 'rate' | 'runOnRate' | 'per' | 'cost' | 'places' | 'free' | 'session' | 'billedBefore'
>;
type ChargeFields = Every<Charge, 'kind' | 'month' | 'amount' | 'vatIncluded' | 'payableIn' | 'paid'>;

function ratingText({
  row,
  billed,
  rate,
  runOnRate,
  per,
  cost,
  places,
  free,
  session,
  billedBefore,
}: RatingFields): string {
  const increase = optional('session', session) + optional('billedBefore', billedBefore);
  const start = row === undefined ? '{' : `{"row":${quoted(row)},`;
  return `${start}"billed":${billed},"rate":"${rate}"${optional('runOnRate', runOnRate)},"per":${per},"cost":"${cost}"${optional('places', places)}${optional('free', free)}${increase}}`;
}

function chargeText({ kind, month, amount, vatIncluded, payableIn, paid }: ChargeFields): string {
  const terms = optional('vatIncluded', vatIncluded) + optional('payableIn', payableIn) + optional('paid', paid);
  return `{"kind":"${kind}","month":"${month}","amount":"${amount}"${terms}}`;
}

function amountsText(amounts: Record<string, string>): string {
  let text = '';
  for (const name in amounts) text += `${text && ','}${quoted(name)}:"${amounts[name]}"`;
  return `{${text}}`;
}

/** Fields keep their order, which differs by family: outcomes are compared as text. */
function outcomeText(outcome: Outcome): string {
  const { plan, version, rating, balance, counters, charges } = outcome;
  let text = `{"plan":${quoted(plan)},"version":${version}`;
  for (const name in outcome) {
    if (name === 'plan' || name === 'version') continue;
    if (name === 'rating' && rating) text += `,"rating":${ratingText(rating)}`;
    else if (name === 'balance' && balance) text += `,"balance":${amountsText(balance)}`;
    else if (name === 'counters' && counters) text += `,"counters":${amountsText(counters)}`;
    else if (name === 'charges' && charges?.length === 1) text += `,"charges":[${chargeText(charges[0] as Charge)}]`;
    else text += optional(name, outcome[name as keyof Outcome]);
  }
  return `${text}}`;
}

/** Without the opening brace, for the envelope to go before it. */
export function usageText(body: AccountBody): string {
  const { type, at, by, outcome } = body;
  let text = `"type":"${type}","at":"${at}","by":${quoted(by)}`;
  for (const name in body) {
    if (name === 'type' || name === 'at' || name === 'by') continue;
    text +=
      name === 'outcome' && outcome
        ? `,"outcome":${outcomeText(outcome)}`
        : optional(name, body[name as keyof AccountBody]);
  }
  return `${text}}`;
}
