/** The very text that `JSON.stringify` gives for a usage event, but sooner: nearly every event is one. */
import { type Every, escaped, field } from '../json-pieces';
import type { Rating } from '../rating';
import type { Charge, Outcome } from '../timeline/outcome';
import type { AccountBody } from './account';

type RatingFields = Every<
  Rating,
  'row' | 'billed' | 'rate' | 'runOnRate' | 'per' | 'cost' | 'places' | 'free' | 'session' | 'billedBefore'
>;
type ChargeFields = Every<Charge, 'kind' | 'month' | 'amount' | 'vatIncluded' | 'payableIn' | 'paid'>;

function ratingField(rating: RatingFields): string {
  const { row, billed, rate, runOnRate, per, cost, places, free, session, billedBefore } = rating;
  const start = row === undefined ? ',"rating":{"billed":' : `,"rating":{"row":"${escaped(row)}","billed":`;
  const runOn = runOnRate === undefined ? '' : `","runOnRate":"${runOnRate}`;
  const rest =
    field(',"places":', places) +
    field(',"free":', free) +
    field(',"session":', session) +
    field(',"billedBefore":', billedBefore);
  return `${start}${billed},"rate":"${rate}${runOn}","per":${per},"cost":"${cost}${rest ? `"${rest}}` : '"}'}`;
}

function onlyChargeField({ kind, month, amount, vatIncluded, payableIn, paid }: ChargeFields): string {
  const rest = field(',"vatIncluded":', vatIncluded) + field(',"payableIn":', payableIn) + field(',"paid":', paid);
  return `,"charges":[{"kind":"${kind}","month":"${month}","amount":"${amount}${rest ? `"${rest}}]` : '"}]'}`;
}

function amountsField(key: string, amounts: Record<string, string>): string {
  let text = '';
  for (const name in amounts) text += `${text && '","'}${escaped(name)}":"${amounts[name]}`;
  return text ? `${key}{"${text}"}` : `${key}{}`;
}

/** Fields keep their order, which differs by family: outcomes are compared as text. */
function outcomeField(outcome: Outcome): string {
  const { plan, version, rating, balance, counters, charges } = outcome;
  let text = `,"outcome":{"plan":"${escaped(plan)}","version":${version}`;
  for (const name in outcome) {
    if (name === 'plan' || name === 'version') continue;
    if (name === 'rating' && rating) text += ratingField(rating);
    else if (name === 'balance' && balance) text += amountsField(',"balance":', balance);
    else if (name === 'counters' && counters) text += amountsField(',"counters":', counters);
    else if (name === 'charges' && charges?.length === 1) text += onlyChargeField(charges[0] as Charge);
    else text += anyField(name, outcome[name as keyof Outcome]);
  }
  return `${text}}`;
}

const anyField = (name: string, value: unknown): string => (value === undefined ? '' : field(`,"${name}":`, value));

/** Without the opening brace, for the envelope to go before it. */
export function usageText(body: AccountBody): string {
  const { at, by, command, fingerprint, outcome } = body;
  let text = `"type":"usage-rated","at":"${at}","by":"${escaped(by)}"`;
  for (const name in body) {
    if (name === 'type' || name === 'at' || name === 'by') continue;
    if (name === 'command') text += field(',"command":', command);
    else if (name === 'fingerprint') text += field(',"fingerprint":', fingerprint);
    else if (name === 'outcome' && outcome) text += outcomeField(outcome);
    else text += anyField(name, body[name as keyof AccountBody]);
  }
  return `${text}}`;
}
