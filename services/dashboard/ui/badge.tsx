import type { ReactNode } from 'react';
import { titleOf } from '../../../domain/words';

export type Tone = 'good' | 'warn' | 'bad';

const TONES: Record<string, Tone> = {
  active: 'good',
  issued: 'good',
  live: 'good',
  passed: 'good',
  grace: 'warn',
  suspended: 'warn',
  late: 'warn',
  correction: 'warn',
  assumed: 'warn',
  lapsed: 'bad',
  reversed: 'bad',
  replaced: 'bad',
  amended: 'bad',
  moved: 'bad',
  withdrawn: 'bad',
  retired: 'bad',
  backdated: 'warn',
  replacement: 'warn',
  amendment: 'warn',
  imported: 'good',
  unfinished: 'warn',
  reversing: 'warn',
  'partly-reversed': 'warn',
  paid: 'good',
  'part-paid': 'warn',
  overdue: 'bad',
  failed: 'bad',
};

export function Badge({ status }: { status: string }): ReactNode {
  return <span className={`badge ${TONES[status] ?? ''}`}>{titleOf(status)}</span>;
}
