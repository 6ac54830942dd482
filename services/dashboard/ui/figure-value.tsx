import type { ReactNode } from 'react';
import type { Figure } from '../api/types';
import { dayText } from '../format/dates';
import { Money } from './money';

export function FigureValue({ figure: { kind, value, unit } }: { figure: Figure }): ReactNode {
  if (kind === 'amount') return <Money amount={value} unit={unit} />;
  if (value === null) return '–';
  return kind === 'day' ? dayText(value) : value;
}
