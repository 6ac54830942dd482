/** Which fields a header's own names give, where no profile says. */
import { FIELDS, type Field, type FieldRule, type Kind } from '../../infra/files/profile';
import { plain } from '../../infra/files/values/problem';
import { unitNamed } from '../../infra/files/values/quantities';

export type Rules = Partial<Record<Field, FieldRule>>;

/** `Initial Balance`, `initial_balance` and `initialBalance` are one name. */
export const nameKey = (name: string): string =>
  plain(name)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');

/** Tried in order, after the field's own name. */
const OTHER_NAMES: Record<Kind, Partial<Record<Field, string[]>>> = {
  usage: {
    id: ['recordid', 'cdrid'],
    account: ['accountid'],
    sim: ['iccid', 'imsi', 'simiccid', 'simimsi'],
    at: ['timestamp', 'datetime', 'start', 'startedat', 'starttime', 'startdate', 'date', 'time', 'month'],
    dialled: ['dialed', 'diallednumber', 'dialednumber'],
    seconds: ['duration'],
  },
  accounts: {
    account: ['accountid'],
    at: ['opened', 'openedat'],
    activated: ['activatedat'],
    initialBalance: ['openingbalance', 'startingbalance', 'balance'],
  },
  pins: { id: ['batch'], pin: ['pins'] },
  payments: {
    id: ['transactionid'],
    distributor: ['payer', 'payername', 'counterparty', 'counterpartyname', 'customer', 'name'],
    amount: ['credit', 'creditamount', 'paidin', 'moneyin'],
    reference: ['paymentreference', 'paymentref', 'ref'],
    invoice: ['invoicenumber', 'invoiceno'],
    at: ['date', 'bookingdate', 'transactiondate', 'paymentdate', 'valuedate'],
  },
};

/** Other systems' columns of these names mean something else, so only a profile or a rejects file has them. */
const BY_PROFILE_ONLY: readonly Field[] = ['country', 'series', 'final'];
const QUANTITY_NAMES = ['quantity', 'qty', 'volume', 'datavolume', 'usage', 'duration'];
export const UNIT_COLUMN = /^(units?|uom|unit(type|name|ofmeasure)|(quantity|volume|usage|duration)units?)$/;

/** `Volume (MB)` and `duration_min`, as the name before the unit, and the unit. */
export function splitUnit(title: string): [name: string, unit: string] | undefined {
  const spaced = plain(title).replace(/(?<=[a-z])(?=[A-Z])/g, ' ');
  const [, name = '', unit = ''] = /^(.+?)(?:[ _,]+in)?[ _,([]+([\p{L}:]+)\.?[)\]]?$/u.exec(spaced.trim()) ?? [];
  return unitNamed(unit) ? [nameKey(name), unit] : undefined;
}

const DATE_AND_TIME = [
  ['startdate', 'starttime'],
  ['date', 'time'],
  ['date', 'starttime'],
  ['startdate', 'time'],
];

function addQuantities(rules: Rules, header: readonly string[]): void {
  const keys = header.map(nameKey);
  for (const title of header) {
    const [name = '', unit = ''] = splitUnit(title) ?? [];
    const measure = unitNamed(unit)?.measure;
    if (measure && QUANTITY_NAMES.includes(name)) rules[measure] ??= { column: title, unit };
  }
  const column = QUANTITY_NAMES.find((name) => keys.includes(name));
  if (column !== undefined && !(rules.seconds ?? rules.bytes ?? rules.messages)) rules.quantity ??= { column };
  const unitColumn = keys.find((key) => UNIT_COLUMN.test(key));
  if (rules.quantity) rules.quantity.unitColumn = unitColumn;
  else if (rules.seconds?.column === 'duration') rules.seconds.unitColumn = unitColumn;
}

export function rulesFromNames(kind: Kind, header: readonly string[], isRejects = false): Rules {
  const keys = header.map(nameKey);
  const rules: Rules = {};
  for (const field of FIELDS[kind]) {
    const column = [nameKey(field), ...(OTHER_NAMES[kind][field] ?? [])].find((name) => keys.includes(name));
    if (column !== undefined && (isRejects || !BY_PROFILE_ONLY.includes(field))) rules[field] = { column };
  }
  if (kind === 'usage') {
    const pair = DATE_AND_TIME.find((names) => names.every((name) => keys.includes(name)));
    if (pair?.includes(rules.at?.column ?? '')) rules.at = { join: pair };
    addQuantities(rules, header);
  }
  const sims = keys.filter((key) => /^(sims?|iccid|imsi)\d*$/.test(key));
  if (kind === 'accounts' && sims.length > 0) rules.sim = { join: sims };
  return rules;
}

const SIM_LIST_COLUMN = /^(account(id)?|at|activated|initialbalance|(sims?|iccid|imsi)\d*|rejected\w+)$/;

/** What the header looks most like. Accounts and SIMs alone are a fleet only if nothing beside them could be usage. */
export function kindOf(header: readonly string[], given: readonly string[]): Kind {
  const keys = [...header, ...given].map(nameKey).filter(Boolean);
  const has = (...names: string[]): boolean => names.some((name) => keys.includes(name));
  if (has('service', 'seconds', 'bytes', 'messages', 'duration')) return 'usage';
  if (has('plan')) return 'accounts';
  if (has('pin', 'pins') && !has('account', 'accountid')) return 'pins';
  const names = OTHER_NAMES.payments;
  if (has('amount', ...(names.amount ?? [])) && has('reference', ...(names.reference ?? []))) return 'payments';
  return keys.every((key) => SIM_LIST_COLUMN.test(key)) ? 'accounts' : 'usage';
}

const NEEDED: Record<Kind, Field[][]> = {
  usage: [['account', 'sim'], ['at'], ['service']],
  accounts: [['account'], ['plan', 'sim']],
  pins: [['pin'], ['distributor'], ['amount'], ['currency']],
  payments: [['distributor'], ['amount'], ['currency'], ['reference'], ['at']],
};

export function missingFields(kind: Kind, rules: Rules): string[] {
  const needed = kind === 'accounts' && rules.plan ? [...NEEDED.accounts, ['distributor' as const]] : NEEDED[kind];
  return needed.filter((anyOf) => !anyOf.some((field) => rules[field])).map((anyOf) => anyOf.join(' or '));
}

/** Left out, these change a bill without any row being refused. */
const QUIET_FIELDS: Field[] = ['direction', 'region', 'messages', 'activated', 'initialBalance'];

function isOneSlipApart(a: string, b: string): boolean {
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const [restA, restB] = [a.slice(same), b.slice(same)];
  const isSwap = restA[0] === restB[1] && restA[1] === restB[0] && restA.slice(2) === restB.slice(2);
  return isSwap || restA.slice(1) === restB.slice(1) || restA.slice(1) === restB || restA === restB.slice(1);
}

/** The field that an unknown column's name is probably a misspelling of. */
export function misspeltField(kind: Kind, rules: Rules, name: string): Field | undefined {
  return QUIET_FIELDS.find(
    (field) => FIELDS[kind].includes(field as never) && !rules[field] && isOneSlipApart(nameKey(name), nameKey(field)),
  );
}
