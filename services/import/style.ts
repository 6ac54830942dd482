/** Weighs what the user and the profile say about dates and numbers against what the file itself shows. */
import { FileError } from '../../infra/files/file-error';
import { compileDateFormat } from '../../infra/files/values/date-forms';
import { DATE_ORDERS, type DateOrder } from '../../infra/files/values/dates';
import type { DecimalMark } from '../../infra/files/values/numbers';
import type { Style } from './field-readers';
import type { Survey } from './survey';
import type { ReadOptions } from './types';

const CUSTOMARY_MARKS: Record<string, DecimalMark> = { ',': 'point', ';': 'comma' };

function orderOfFormat(format = ''): DateOrder | undefined {
  if (/^d+\W+MM?\W/.test(format)) return 'day-first';
  return /^MM?\W+d/.test(format) ? 'month-first' : undefined;
}

/** A wrong order would be refused on the 13th and after, and silently believed on every day before. */
function dateOrders(
  name: string,
  { dateOrder, profile }: ReadOptions,
  { orders, allDotted }: Survey,
): readonly DateOrder[] {
  const given = dateOrder ?? profile?.dateOrder;
  // Dates that contradict each other settle nothing.
  if (orders === undefined || orders.length === 0) return given ? [given] : DATE_ORDERS;
  const claimed = given ?? orderOfFormat(profile?.dateFormat);
  if (claimed && !orders.includes(claimed))
    throw new FileError(
      `${name} has dates that are ${orders.join(' or ')}, not ${claimed}: correct ${dateOrder ? '--date-order' : 'the profile'}, or the dates`,
    );
  if (given) return [given];
  // Every locale that writes 04.07.2006 means the day first.
  return allDotted && orders.includes('day-first') ? ['day-first'] : orders;
}

/** `delimiter` is given if it says something of the locale that wrote the file. */
export function styleOf(name: string, options: ReadOptions, survey: Survey, delimiter = ''): Style {
  const { decimal, profile } = options;
  if (decimal && survey.decimal && decimal !== survey.decimal)
    throw new FileError(`${name} has numbers with a decimal ${survey.decimal}: correct --decimal, or the numbers`);
  return {
    format: profile?.dateFormat === undefined ? undefined : compileDateFormat(profile.dateFormat),
    orders: dateOrders(name, options, survey),
    decimal: decimal ?? survey.decimal,
    expected: survey.hasBothMarks ? undefined : profile?.decimal,
    customary: survey.hasBothMarks ? undefined : CUSTOMARY_MARKS[delimiter],
    zeroed: survey.zeroed,
  };
}
