/** Numbers as any locale writes them. */
import { Problem, plain } from './problem';

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

export interface NumberStyle {
  /** The decimal mark that the user gave, or that the file's other numbers show. */
  decimal?: DecimalMark;
  /** What a profile says. A spreadsheet may have saved the file since, with the other mark. */
  expected?: DecimalMark;
  /** The mark that is a decimal one beside this delimiter: a point between commas, a comma between semicolons. */
  customary?: DecimalMark;
}

const FORMS: Record<DecimalMark, RegExp> = {
  point: /^[+-]?(?=\.?\d)(\d*|[1-9]\d{0,2}([, '’]\d{3})+)(\.\d*)?(e[+-]?\d{1,2})?$/i,
  comma: /^[+-]?(?=,?\d)(\d*|[1-9]\d{0,2}([. '’]\d{3})+)(,\d*)?(e[+-]?\d{1,2})?$/i,
};
const NOT_A_NUMBER = new Problem('is not a number');

/** A number that was stored as one, as text that cannot be misread: 1.954 could be taken for a thousand and more. */
export const inAnyLocale = (text: string): string => (/^-?[1-9]\d{0,2}\.\d{3}$/.test(text) ? `${text}0` : text);

/** The decimal mark that this number proves: `1,5` does, and `1,500` and `15` do not. */
export function markShownBy(cell: string): DecimalMark | undefined {
  if (/^\d*$/.test(cell)) return undefined;
  const text = plain(cell).replace(/^[^\d.,]+|[^\d]+$/g, '');
  const isPoint = FORMS.point.test(text);
  return isPoint === FORMS.comma.test(text) ? undefined : isPoint ? 'point' : 'comma';
}

/** Gives the number with a decimal point and no grouping. `isCount` says that it cannot have a fraction. */
export function readNumber(cell: string, style: NumberStyle, isCount = false): string | Problem {
  const text = plain(cell);
  if (!FORMS.point.test(text) && !FORMS.comma.test(text)) return NOT_A_NUMBER;
  const written = /[.,]/.exec(text)?.[0];
  let mark = written ? (markShownBy(text) ?? style.decimal) : 'point';
  if (mark === undefined) {
    const [asDecimal, asGrouping] = written === '.' ? DECIMAL_MARKS : DECIMAL_MARKS.toReversed();
    const { expected, customary } = style;
    if (expected && (expected === asDecimal || expected === customary)) mark = expected;
    else if (isCount) mark = text.endsWith('000') ? undefined : asGrouping;
    else if (!expected && customary === asDecimal) mark = asDecimal;
  }
  if (mark === undefined) {
    const readings = `${Number(text.replace(',', '.'))} or ${text.replace(/[.,]/, '')}`;
    return new Problem(`could be ${readings}: give --decimal point or --decimal comma`, 'decimal');
  }
  return mark === 'point' ? text.replace(/[, '’]/g, '') : text.replace(/[. '’]/g, '').replace(',', '.');
}
