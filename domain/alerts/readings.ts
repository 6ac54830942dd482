/** How an account stands on each topic that it can be warned of. */
import type { Account } from '../account/account';
import { forecastsOf, viewOf } from '../account/view';
import { DAY_MS, type Instant, formatInstant } from '../calendar';
import { type Amount, type Decimal, ZERO, decimal, formatAmount } from '../money';
import type { Forecast } from '../timeline/family';
import type { AlertKind, Figures } from './kinds';
import type { Reading, Subject } from './news';
import { type Turned, isBarred, isEmpty, isIdle } from './standing';
import type { Thresholds } from './thresholds';

export const SERVICE = 'service';

/** A pool has thousands, and an alert has to stay small. */
const MAX_SIMS_NAMED = 100;

export const APPROACHING: Partial<Record<Forecast['kind'], AlertKind>> = {
  'write-off': 'write-off-approaching',
  'units-expiry': 'write-off-approaching',
  'validity-end': 'validity-end-approaching',
  'grace-end': 'grace-end-approaching',
};

export interface Situation {
  account: Account;
  now: Instant;
  thresholds: Thresholds;
  /** It was activated once, so being idle again means that the activation was reversed. */
  wasActivated: boolean;
  turned?: Turned;
}

export function readingsOf({ account, now, thresholds, wasActivated, turned }: Situation): Reading[] {
  const at = Math.min(account.head.clock, now);
  if (isIdle(account)) return wasActivated ? [service(account, at)] : [];
  const { balanceBelow = [], usedPercent = [], daysBefore = [] } = thresholds;
  return [
    ...funds(account, at, balanceBelow),
    ...(usedPercent.length > 0 ? sharesOf(account).map((share) => used(share, at, usedPercent)) : []),
    ...(daysBefore.length > 0 ? forecastsOf(account).flatMap((each) => approaching(each, now, daysBefore)) : []),
    turned ? service(turned.account, turned.at, true) : service(account, at),
  ];
}

export function subjectOf({ head, state, sims }: Account): Subject {
  return {
    account: head.account,
    distributor: head.distributor,
    plan: state.facts.plan,
    msisdn: head.msisdn ?? undefined,
    sims: sims.attached().slice(0, MAX_SIMS_NAMED),
    simCount: head.sims,
  };
}

function figuresOf({ family, head, state, unit }: Account): Figures {
  const [status, spendable] = [head.isVoid ? 'reversed' : state.status, family.spendable(state)];
  if (!spendable) return { status };
  const balance = formatAmount(spendable.isNegative() ? ZERO : spendable, unit);
  return { status, balance, uncovered: formatAmount(state.uncovered, unit), unit };
}

function service(account: Account, at: Instant, unfired?: true): Reading {
  return {
    mark: { topic: SERVICE, level: isBarred(account) ? '1' : null, unfired },
    at,
    kind: 'service-barred',
    recovery: 'service-restored',
    figures: () => figuresOf(account),
  };
}

function funds(account: Account, at: Instant, below: readonly Amount[]): Reading[] {
  const balance = account.family.spendable(account.state);
  if (!balance) return [];
  const figures = (): Figures => figuresOf(account);
  const mark = { topic: 'empty', level: isEmpty(account) ? '1' : null };
  const empty: Reading = { mark, at, kind: 'balance-empty', recovery: 'balance-restored', figures };
  // That it is low as well would add nothing.
  if (mark.level) return [empty];
  const threshold = below.find((each) => balance.lt(decimal(each)));
  const low: Reading = {
    mark: { topic: 'low', level: threshold === undefined ? null : `-${threshold}` },
    at,
    kind: 'balance-low',
    figures: () => ({ ...figures(), threshold: formatAmount(threshold ?? ZERO, account.unit) }),
  };
  return [empty, low];
}

interface Share {
  kind: AlertKind;
  subject?: string;
  period: string;
  used: Decimal;
  total: Decimal;
  unit: string;
}

/** The fields by which an account's view shows an allowance or a capacity, whatever its family. */
interface Metered {
  allowance?: Amount | null;
  allowanceLeft?: Amount;
  segmentStart?: string;
  month?: string;
  networks?: Record<string, Record<'capacityBytes' | 'usedBytes', number>>;
}

function sharesOf(account: Account): Share[] {
  const view = viewOf(account, account.head.clock);
  const { allowance, allowanceLeft = '0', segmentStart = '', month = '', networks = {} } = view as Metered;
  const shares = Object.entries(networks).map(([subject, { capacityBytes, usedBytes }]): Share => {
    const [used, total] = [ZERO.plus(usedBytes), ZERO.plus(capacityBytes)];
    return { kind: 'capacity-used', subject, period: month, used, total, unit: 'bytes' };
  });
  if (allowance) {
    const [total, period] = [decimal(allowance), `${segmentStart} ${view.plan}`];
    shares.push({ kind: 'allowance-used', period, used: total.minus(allowanceLeft), total, unit: view.currency });
  }
  return shares;
}

function used({ kind, subject, period, used, total, unit }: Share, at: Instant, percents: readonly number[]): Reading {
  const reached = percents.findLast((percent) => !used.isZero() && used.times(100).gte(total.times(percent)));
  const shown = (figure: Decimal): Amount => (unit === 'bytes' ? figure.toFixed() : formatAmount(figure, unit));
  return {
    mark: { topic: subject ? `${kind} ${subject}` : kind, level: reached?.toString() ?? null, period },
    at,
    kind,
    figures: () => ({ threshold: String(reached), used: shown(used), total: shown(total), unit, subject }),
  };
}

function approaching(forecast: Forecast, now: Instant, days: readonly number[]): Reading | [] {
  const { subject, amount, unit } = forecast;
  const [kind, dueAt] = [APPROACHING[forecast.kind], formatInstant(forecast.at)];
  const within = days.find((each) => forecast.at - now <= each * DAY_MS);
  if (!kind || forecast.at <= now || within === undefined) return [];
  return {
    mark: { topic: subject ? `${forecast.kind} ${subject}` : forecast.kind, level: `-${within}`, period: dueAt },
    at: now,
    kind,
    figures: () => ({
      threshold: String(within),
      dueAt,
      subject,
      ...(amount !== undefined && unit !== undefined && { amount: formatAmount(amount, unit), unit }),
    }),
  };
}
