/** A column that is not read may still say what a row costs. One that does stops the import, unless `ignore` names it. */
import type { Field, Kind } from '../../infra/files/profile';
import type { Row } from '../../infra/files/table';
import { unitNamed } from '../../infra/files/values/quantities';
import { zoneNamed } from '../../infra/files/values/zones';
import { nameKey } from './column-names';
import { DIRECTIONS } from './field-readers';
import type { Layout } from './layout';
import { stop } from './stops';
import type { ReadOptions } from './types';

interface Reading {
  layout: Layout;
  options: ReadOptions;
  /** The text that a field is read from, in the row at hand. Undefined if the file has no such field. */
  textOf: (field: Field) => string | undefined;
}

interface Suspect {
  kinds: Kind[];
  /** A column is watched if its name is like this, or if its first values all are of this sort. */
  name: RegExp;
  isSort?(cell: string): boolean;
  matters(cell: string, reading: Reading): boolean;
  says: string;
  fix: string;
}

const isClock = (cell: string): boolean => /^([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d([.,]\d+)?)?( ?[ap]m)?$/i.test(cell);
const directionOf = (cell: string): string | undefined => new Map(Object.entries(DIRECTIONS)).get(cell.toLowerCase());
const isDebit = (cell: string): boolean => /^(d|dr|dbit|debit|дебет|списание)$/i.test(cell);

function changesUnit(cell: string, { layout, textOf }: Reading): boolean {
  const unit = unitNamed(cell);
  const read = layout.bindings.find(({ field }) => field === unit?.measure);
  if (!unit || !read || unit.size === 1 || read.unit || read.unitColumn !== undefined) return false;
  const isGiven = read.givenUnits.some(({ measure }) => measure === unit.measure);
  return !isGiven && /^[\d., ]*[1-9][\d., ]*$/.test(textOf(read.field) ?? '');
}

function changesZone(cell: string, { options, textOf }: Reading): boolean {
  const [stated, given] = [zoneNamed(cell), zoneNamed(options.timeZone ?? '')];
  if (!stated || !given || /(Z|:\d\d(\.\d+)? ?[+-]\d\d(:?\d\d)?)$|^1\d{9}/.test(textOf('at') ?? '')) return false;
  // An offset agrees with a zone that has it in winter or in summer.
  const year = Number(/\b(19|20)\d\d/.exec(textOf('at') ?? '')?.[0] ?? new Date().getUTCFullYear());
  return [0, 6].every((month) => stated(Date.UTC(year, month, 15)) !== given(Date.UTC(year, month, 15)));
}

const SUSPECTS: Suspect[] = [
  {
    kinds: ['usage'],
    name: /unit|uom/,
    isSort: (cell) => unitNamed(cell) !== undefined,
    matters: changesUnit,
    says: 'a unit',
    fix: 'name the columns "quantity" and "unit", or give unitColumn in a profile',
  },
  {
    kinds: ['usage'],
    name: /time/,
    isSort: isClock,
    matters: (cell, { textOf }) =>
      isClock(cell) &&
      /[1-9]/.test(cell) &&
      !/:|^1\d{9}|^\d{12}|^\d+[.,]\d+$/.test(textOf('at')?.replace('T00:00:00', '') ?? ''),
    says: 'a time of day beside a date',
    fix: 'name the columns "date" and "time", or join them in a profile',
  },
  {
    kinds: ['usage', 'accounts'],
    name: /^(tz|(time)?zone|(utc|gmt)?offset)$/,
    matters: changesZone,
    says: 'another time zone than the one given',
    fix: 'correct --time-zone, or join an offset to its time in a profile',
  },
  {
    kinds: ['usage'],
    name: /direction|^dir$|^inout$|type$/,
    isSort: (cell) => directionOf(cell) !== undefined,
    matters: (cell, { textOf }) => directionOf(cell) === 'in' && textOf('direction') === undefined,
    says: 'an incoming call, which is free',
    fix: 'name the column "direction", or give that field in a profile',
  },
  {
    kinds: ['usage'],
    name: /roam|region/,
    matters: (cell, { textOf }) => /^(away|roaming|yes|true)$/i.test(cell) && textOf('region') === undefined,
    says: 'usage away from home',
    fix: 'name the column "region", with home or away in it, or map it in a profile',
  },
  {
    kinds: ['usage'],
    name: /^((sms|message|msg)?(count|parts|segments)|qty|sms|msgs)$/,
    matters: (cell, { textOf }) =>
      Number(cell) > 1 && /^sms$/i.test(textOf('service') ?? '') && !(textOf('messages') ?? textOf('quantity')),
    says: 'a number of messages',
    fix: 'name the column "messages", or give that field in a profile',
  },
  {
    kinds: ['accounts'],
    name: /balance|credit$|funds|баланс|остаток|残高/,
    matters: (cell, { textOf }) => /\d/.test(cell) && textOf('initialBalance') === undefined,
    says: 'an opening balance',
    fix: 'name the column "initial balance", or give initialBalance in a profile',
  },
  {
    kinds: ['accounts'],
    name: /^(date)?activ/,
    matters: (cell, { textOf }) => /\d/.test(cell) && textOf('activated') === undefined,
    says: 'the time of activation',
    fix: 'name the column "activated", or give that field in a profile',
  },
  {
    kinds: ['payments'],
    name: /type|debit|^dc$|indicator/,
    isSort: (cell) => isDebit(cell) || /^(c|cr|crdt|credit|кредит)$/i.test(cell),
    matters: isDebit,
    says: 'money paid out',
    fix: 'skip such rows in a profile',
  },
];

/** `first` is the file's first records. */
export function ignoredColumnsCheck(
  name: string,
  layout: Layout,
  first: Row[],
  options: ReadOptions,
): (row: Row) => void {
  const left = (options.ignore ?? []).map(nameKey);
  const titles = layout.isRejects ? [] : (layout.header?.cells ?? []).map((cell) => cell.trim());
  const watched = titles.flatMap((title, column) => {
    const key = nameKey(title);
    const isUnread = layout.ignored.includes(title) || (key === 'type' && !options.profile?.fields);
    if (!isUnread || left.includes(key)) return [];
    const cells = first.map((row) => row.cells[column]?.trim() ?? '').filter(Boolean);
    const isWatched = (suspect: Suspect): boolean =>
      suspect.name.test(key) || (cells.length > 0 && cells.every((cell) => suspect.isSort?.(cell)));
    return SUSPECTS.filter((suspect) => suspect.kinds.includes(layout.kind) && isWatched(suspect)).map((suspect) => {
      return { title, column, suspect };
    });
  });

  return ({ cells, number }) => {
    for (const { title, column, suspect } of watched) {
      const cell = cells[column]?.trim() ?? '';
      const textOf = (wanted: Field): string | undefined => {
        const read = layout.bindings.find(({ field }) => field === wanted);
        return (
          read &&
          (read.columns
            .map((index) => cells[index] ?? '')
            .join(' ')
            .trim() ||
            (read.fallback ?? ''))
        );
      };
      if (cell === '' || !suspect.matters(cell, { layout, options, textOf })) continue;
      throw stop(
        name,
        number,
        `column "${title}" is not read, but seems to give ${suspect.says}: ${suspect.fix}. If it does not, give --ignore "${title}"`,
      );
    }
  };
}
