/** The figures that a family noted beside an outcome, in sentences. */
import type { Day, Month } from '../../../../domain/calendar';
import { type Amount, decimal } from '../../../../domain/money';
import type { ChargeKind, Outcome } from '../../../../domain/timeline/outcome';
import { type Setting, counted, inUnit } from './words';

interface Working {
  minimum: Amount;
  shortfall: Amount;
  reactivationCause: 'lapsed' | 'zero-balance';
  vouchers: { voucher: string; count: number; units: Amount; price: Amount }[];
  validity: { from: Day; months: number; days: number; cappedAt?: Day };
  options: Record<string, Amount>;
  segment: {
    firstDay: Day;
    lastDay: Day;
    days: number;
    daysInMonth: number;
    monthly: { subscription: Amount; allowance: Amount };
    allowance: Amount;
  };
  termination: { subscription: Amount; termEnd: Day; daysLeft: number; daysInYear: number };
  upgrade: boolean;
  packs: { resource?: string; pack: string; fee: Amount; bytes: number }[];
  days: number;
  daysInMonth: number;
  terminations: { resource: string; fee: Amount; termThrough: Month; monthsLeft: number }[];
  excess: { network: string; capacityBytes: number; billed: number; rate: Amount; per: number; amount: Amount }[];
}

export function workingSentences(outcome: Outcome, { currency }: Setting): string[] {
  const working = (outcome.working ?? {}) as Partial<Working>;
  const { minimum, shortfall, reactivationCause, validity, segment, termination, days, daysInMonth } = working;
  const money = (amount: Parameters<typeof inUnit>[0]): string => inUnit(amount, currency);
  const charged = (kind: ChargeKind): string =>
    money(outcome.charges?.find((charge) => charge.kind === kind)?.amount ?? '0');
  const sentences: string[] = [];
  const say = (...more: string[]): unknown => sentences.push(...more);

  if (minimum && shortfall) {
    const short = decimal(outcome.balance?.shortfall ?? '0').neg();
    say(
      `The period's minimum was ${money(minimum)} and ${money(decimal(minimum).minus(shortfall))} counted towards it, which leaves a shortfall of ${money(shortfall)}.`,
    );
    if (short.lt(shortfall)) say(`The balance held only ${money(short)} of that, and no more is taken.`);
  }
  if (reactivationCause) {
    const why = reactivationCause === 'lapsed' ? 'the account had lapsed' : 'the balance had been zero for too long';
    say(`A reactivation fee is due, because ${why}.`);
  }
  for (const { voucher, count, units, price } of working.vouchers ?? [])
    say(
      `${count} × ${voucher}, each of ${inUnit(units, 'units')} at ${money(price)}, is ${money(decimal(price).times(count))}.`,
    );
  if (validity && validity.months + validity.days > 0) {
    const cap = validity.cappedAt ? `, but no further than ${validity.cappedAt}` : '';
    say(
      `Validity runs on from ${validity.from} by ${counted(validity.months, 'months')} and ${counted(validity.days, 'days')}${cap}.`,
    );
  }
  for (const [option, price] of Object.entries(working.options ?? {}))
    say(`Option ${option} costs ${money(price)} for each calendar month in which it is on.`);
  if (segment) {
    const share = `× ${segment.days} ÷ ${segment.daysInMonth}, half up to cents`;
    say(
      segment.days > 0
        ? `The segment ran from ${segment.firstDay} through ${segment.lastDay}: ${segment.days} of the month's ${segment.daysInMonth} days.`
        : `The segment that began on ${segment.firstDay} ended that day, which goes to the new plan.`,
      `Its subscription is ${segment.monthly.subscription} ${share}: ${charged('subscription')}.`,
      `Its allowance is ${segment.monthly.allowance} ${share}: ${money(segment.allowance)}.`,
    );
  }
  if (working.upgrade) say('The new plan has a higher subscription, so the move is a free upgrade.');
  if (termination) {
    const { subscription, termEnd, daysLeft, daysInYear } = termination;
    say(
      `The minimum term runs through ${termEnd}, so leaving costs ${subscription} × 12 × ${counted(daysLeft, 'days')} left ÷ ${daysInYear}, half up to cents: ${charged('termination-fee')}.`,
    );
  }
  for (const { resource, pack, fee, bytes } of working.packs ?? []) {
    say(
      `Pack ${pack}${resource ? ` ("${resource}")` : ''} gives ${counted(bytes, 'bytes')} in a month, for ${money(fee)}.`,
    );
    if (days !== daysInMonth)
      say(`In its first month both are × ${days} ÷ ${daysInMonth} days, rounded down: ${charged('pack')}.`);
  }
  for (const { resource, fee, termThrough, monthsLeft } of working.terminations ?? []) {
    say(
      `The term of "${resource}" runs through ${termThrough}, so cancelling costs ${counted(monthsLeft, 'months')} × ${fee} = ${money(decimal(fee).times(monthsLeft))}.`,
    );
  }
  for (const { network, capacityBytes, billed, rate, per, amount } of working.excess ?? []) {
    say(
      `On ${network} the pool went beyond its ${counted(capacityBytes, 'bytes')} by ${counted(billed, 'blocks')} of ${counted(per, 'bytes')}, a block begun counting whole: ${billed.toLocaleString('en-US')} × ${rate} = ${money(amount)}.`,
    );
  }
  return sentences;
}
