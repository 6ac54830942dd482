/** Guesses, from titles and cells, which column holds each field. Nothing here is applied before a person has seen it. */
import { DESTINATIONS, SERVICES } from '../../../domain/commands/usage';
import type { Field, FieldRule, Kind } from '../../../infra/files/profile';
import { dateParts } from '../../../infra/files/values/date-forms';
import { splitMoney } from '../../../infra/files/values/money';
import { type Measure, unitNamed } from '../../../infra/files/values/quantities';
import type { Rules } from '../column-names';
import { DIRECTIONS } from '../field-readers';
import { Chooser, type Column, type Wanted } from './columns';

/** No profile can be used until a person has put a unit in its place. */
export const UNIT_TO_CHOOSE = 'to-be-chosen';

export interface Hints {
  isAccount: (cell: string) => boolean;
  isSim: (cell: string) => boolean;
  /** The units that the user gave. */
  units: string[];
}

const ANY = /^/;
const isNumber = (cell: string): boolean => /^[\d.,'’ ]+$/.test(cell);
const isClock = (cell: string): boolean => /^\d{1,3}:\d\d(:\d\d)?( ?[ap]m)?$/i.test(cell);
const isMoney = (cell: string): boolean => /^[-+]?[\d.,'’ ]+$/.test(splitMoney(cell).number);
const isDate = (cell: string): boolean => dateParts(cell) !== undefined;
const isIccid = (cell: string): boolean => /^89\d{16,20}$/.test(cell);
const hasTime = (cell: string): boolean => cell.includes(':') && !cell.endsWith('T00:00:00');

const WORDS: Partial<Record<Field, [RegExp, string][]>> = {
  service: [
    [/sms|text|message|смс/i, 'sms'],
    [/stream/i, 'streaming'],
    [/isdn|fax/i, 'isdn'],
    [/data|gprs|internet|\bip\b|packet|lte|данн|интернет|データ/i, 'data'],
    [/voice|call|\btel|голос|вызов|звон|音声|通話/i, 'voice'],
  ],
  destination: [
    [/pstn|landline|fixed|городск/i, 'fixed'],
    [/mobile|cell|мобильн/i, 'cellular'],
  ],
  direction: [
    [/^(in|i$|mt$|вход|着信)/i, 'in'],
    [/^(out|o$|mo$|исход|発信)/i, 'out'],
  ],
};
const KNOWN: Partial<Record<Field, readonly string[]>> = {
  service: SERVICES,
  destination: DESTINATIONS,
  direction: Object.keys(DIRECTIONS),
};

function keywordRule(chooser: Chooser, field: Field, titles: RegExp[]): FieldRule | undefined {
  const isKnown = (cell: string): boolean => KNOWN[field]?.includes(cell.toLowerCase()) ?? false;
  const meaningOf = (cell: string): string | undefined => WORDS[field]?.find(([word]) => word.test(cell))?.[1];
  const column = chooser.take({ titles, holds: (cell) => isKnown(cell) || meaningOf(cell) !== undefined });
  const pairs = [...new Set(column?.cells)].flatMap((cell) => {
    const meaning = isKnown(cell) ? undefined : meaningOf(cell);
    return meaning === undefined ? [] : [[cell, meaning] as const];
  });
  return column && { column: column.name, map: pairs.length > 0 ? Object.fromEntries(pairs) : undefined };
}

const ruleOf = (column: Column | undefined): FieldRule | undefined => column && { column: column.name };

function timeRule(chooser: Chooser): FieldRule | undefined {
  const titles = [/start|begin|начал|開始/, /date|time|when|day|дата|日/];
  const date =
    chooser.take({ titles: [...titles, ANY], not: /\bend|stop|export|updated/, holds: isDate }) ??
    chooser.take({ titles, holds: (cell) => /^1\d{9}(\d{3})?$/.test(cell) });
  const isWhole = !date || date.cells.some(hasTime);
  const time = isWhole
    ? undefined
    : chooser.take({ titles: [/start|begin/, /time|время|時刻/], not: /\bend|dur/, holds: isClock });
  return date && time ? { join: [date.name, time.name] } : ruleOf(date);
}

function unitOf({ words, cells }: Column, measure: Measure, { units }: Hints): string | undefined {
  if (cells.every((cell) => /\p{L}|:.*:/u.test(cell))) return undefined;
  const named = [...words.replace('billsec', 'sec').split(' '), ...units].map(unitNamed);
  return named.find((unit) => unit?.measure === measure)?.name ?? UNIT_TO_CHOOSE;
}

const NOT_A_QUANTITY = /price|cost|charge|rate|packet|\bid\b|balance/;
const DURATION = [/billsec|billed (sec|dur)/, /dur|\bsec|\bmin|length|airtime|длит|秒/];
const VOLUME = /byte|octet|\b[kmg]b\b|volume|data|traffic|объ[её]м|трафик|通信量/;

function quantityRules(chooser: Chooser, hints: Hints): Rules {
  const wanted = {
    not: NOT_A_QUANTITY,
    holds: (cell: string) => /^\d/.test(cell) && !isDate(cell) && cell.length < 18,
  };
  const unit = chooser.take({ holds: (cell) => unitNamed(cell) !== undefined });
  const quantity =
    unit && chooser.take({ ...wanted, titles: [/quant|qty|volume|usage|used|колич/, ...DURATION, /amount/] });
  if (unit && quantity) return { quantity: { column: quantity.name, unitColumn: unit.name } };

  const messages = chooser.take({ titles: [/messages|sms|segments/], not: NOT_A_QUANTITY, holds: isNumber });
  const seconds = chooser.take({ ...wanted, titles: DURATION });
  const up = chooser.take({ ...wanted, titles: [/\bup|\btx\b|\bsent|output|\bout\b/] });
  const down = up && chooser.take({ ...wanted, titles: [/\bdown|\brx\b|received|input|\bin\b/] });
  const total = chooser.take({ ...wanted, titles: [VOLUME, /quant|qty|usage|used/] });
  const volume = total ?? ((down ?? VOLUME.test(up?.words ?? '')) ? up : undefined);
  return {
    seconds: seconds && { column: seconds.name, unit: unitOf(seconds, 'seconds', hints) },
    bytes: volume && {
      ...(!total && up && down ? { sum: [up.name, down.name] } : ruleOf(volume)),
      unit: unitOf(volume, 'bytes', hints),
    },
    messages: ruleOf(messages),
  };
}

const SIM: Wanted = { titles: [/iccid/, /imsi/, /\bsim\b/], holds: (cell) => /^\+?[\d ]{6,}$/.test(cell) };
const ACCOUNT: Wanted = {
  titles: [/account|сч[её]т/, /vessel|ship|subscriber|device|user|судно|абонент/, /customer|client/],
};

function usageRules(chooser: Chooser, hints: Hints): Rules {
  const knownSim = chooser.take({ holds: hints.isSim });
  const knownAccount = knownSim ? undefined : chooser.take({ holds: hints.isAccount });
  const sim = knownAccount ? undefined : (knownSim ?? chooser.take({ holds: isIccid }) ?? chooser.take(SIM));
  const account = sim ? undefined : (knownAccount ?? chooser.take(ACCOUNT));
  const at = timeRule(chooser);
  const service = keywordRule(chooser, 'service', [/service|type|kind|bearer|услуг/, ANY]);
  const direction = keywordRule(chooser, 'direction', [/\bdir|in out|way|направл/]);
  const destination = keywordRule(chooser, 'destination', [/dest|zone/, ANY]);
  const dialled = chooser.take({
    titles: [/dial|called|callee|\bb (number|party)|\bdst\b|dest|\bto\b|набран/, /number|номер/],
    not: /calling|caller|msisdn|\ba (number|party)|record|\bfrom\b/,
    holds: (cell) => /^\+?[\d ().-]{4,}$/.test(cell),
  });
  const quantities = quantityRules(chooser, hints);
  const id = chooser.take({
    titles: [/^id$|uuid|(record|cdr|call|event|unique) ?(id|no|ref)/, /^ref|\bid$/],
    not: /customer|account|\bsim|type/,
    isUnique: true,
  });
  const only = quantities.bytes ? 'data' : quantities.seconds ? 'voice' : quantities.messages && 'sms';
  return {
    ...{
      id: ruleOf(id),
      account: ruleOf(account),
      sim: ruleOf(sim),
      at,
      service: service ?? (only && { value: only }),
    },
    ...{ direction, destination, dialled: ruleOf(dialled), ...quantities },
  };
}

const DISTRIBUTOR: Wanted = { titles: [/distributor|dealer|reseller|partner|дилер/] };
const AMOUNT: Wanted = {
  titles: [/credit|paid in|received|приход/, /amount|value|sum|denomination|betrag|сумма|номинал|金額/],
  holds: isMoney,
};
const CURRENCY: Wanted = { titles: [/currency|ccy|валюта/, ANY], holds: (cell) => /^[A-Z]{3}$/.test(cell) };
export const PIN_TITLE = /\bpins?\b|\bpuk|secret|password|(voucher|scratch|card|recharge) code|^code$|пин/;

/** In the order in which they choose. */
const WANTED: Record<Exclude<Kind, 'usage'>, Partial<Record<Field, Wanted>>> = {
  accounts: {
    plan: { titles: [/plan|tariff|product|тариф/] },
    distributor: DISTRIBUTOR,
    sim: SIM,
    msisdn: { titles: [/msisdn|phone/] },
    activated: { titles: [/activ|актив/], holds: isDate },
    initialBalance: { titles: [/balance|credit|баланс|остаток/], holds: isMoney },
    account: { titles: [...(ACCOUNT.titles ?? []), /name/] },
  },
  pins: { pin: { titles: [PIN_TITLE] }, amount: AMOUNT, currency: CURRENCY, distributor: DISTRIBUTOR },
  payments: {
    amount: AMOUNT,
    currency: CURRENCY,
    invoice: { titles: [/invoice/], holds: (cell) => /^\d+$/.test(cell) },
    reference: {
      titles: [/\bref/, /transaction|document|номер/, /description|details|memo|назначение/],
      isUnique: true,
      not: /date/,
    },
    distributor: { titles: [...(DISTRIBUTOR.titles ?? []), /payer|counterparty|sender|\bfrom\b|name|плательщик/] },
  },
};

export function guessKind(columns: readonly Column[]): Kind {
  const has = (title: RegExp): boolean => columns.some(({ words }) => title.test(words));
  if ([...DURATION, VOLUME, /quant|qty/].some(has)) return 'usage';
  if (has(/plan|tariff|тариф/)) return 'accounts';
  if (has(PIN_TITLE)) return 'pins';
  return has(/payer|counterparty|credit|debit|paid in|iban|плательщик/) ? 'payments' : 'usage';
}

export function guessRules(kind: Kind, columns: readonly Column[], hints: Hints): Rules {
  const chooser = new Chooser(columns);
  if (kind === 'usage') return usageRules(chooser, hints);
  const rules = Object.entries(WANTED[kind]).map(([field, wanted]) => [field, ruleOf(chooser.take(wanted))] as const);
  return { ...Object.fromEntries(rules), at: kind === 'pins' ? undefined : timeRule(chooser) };
}
