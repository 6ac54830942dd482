/** What each family's `summarise` is made of. */
import { amountText, isZero, moneyText } from '../display';
import type { Fields } from '../events/values';
import { type Amount, type Unit, decimal } from '../money';
import type { Fact, Figure, Meter, Summarised } from '../timeline/summary';
import type { balanceFields } from '../view-values';

export function amountFigure(label: string, value: Amount | null, unit: Unit, note?: string): Figure {
  return { label, kind: 'amount', value, unit, note };
}

export const textFigure = (label: string, value: string, note?: string): Figure => ({
  label,
  kind: 'text',
  value,
  note,
});

export const warnIf = (isAmiss: boolean): 'warn' | undefined => (isAmiss ? 'warn' : undefined);

export const uncoveredFigure = ({ uncovered, unit }: Summarised<{ uncovered: Amount }>): Figure => ({
  ...amountFigure('Uncovered', uncovered, unit, 'Usage that nothing could pay'),
  tone: warnIf(!isZero(uncovered)),
});

type KeyDate = [label: string, day: string | null, tone?: 'warn'];

/** The first of these dates that the account has, unless its activation is still due. */
export function keyDateOf({ activationDueAt }: Summarised, ...dates: KeyDate[]): Figure {
  const all: KeyDate[] = [['Activation due', activationDueAt], ...dates];
  const [label, value, tone] = all.find(([, day]) => day) ?? ['Key date', null];
  return { label, kind: 'day', value, tone, note: value ? undefined : 'Nothing is running out' };
}

/** The figures of an account that keeps a balance. `note` is said of the balance while none of it is held. */
export function balanceFigures(
  view: Summarised<Fields<typeof balanceFields>>,
  keyDate: Figure,
  note = 'Nothing is held',
): { funds: Figure; keyDate: Figure; figures: Figure[] } {
  const { balance, available = balance, writtenOff, unit } = view;
  const about = available === balance ? note : `${moneyText(available, unit)} after what is held`;
  const funds = amountFigure('Balance', balance, unit, about);
  const lost = amountFigure('Written off', writtenOff, unit, 'Since it was opened');
  return { funds, keyDate, figures: [funds, keyDate, lost, uncoveredFigure(view)] };
}

export function amountMeter(label: string, used: Amount, whole: Amount, unit: Unit): Meter {
  return {
    label,
    used: Number(used),
    of: Number(whole),
    figures: `${amountText(used, unit)} of ${moneyText(whole, unit)}`,
  };
}

/** How much of `whole` is gone when `left` remains. */
export const meterOfLeft = (label: string, left: Amount, whole: Amount, unit: Unit): Meter =>
  amountMeter(label, decimal(whole).minus(left).toFixed(), whole, unit);

/** Those that have a value. */
export const factsOf = (values: Record<string, string | null>): Fact[] =>
  Object.entries(values).flatMap(([label, value]) => (value ? { label, value } : []));
