import type { ReactNode } from 'react';
import { dayText, timeText } from '../format/dates';

export function Day({ day }: { day: string }): ReactNode {
  return <time dateTime={day}>{dayText(day)}</time>;
}

export function Time({ at }: { at: string }): ReactNode {
  return (
    <time dateTime={at} title={at}>
      {timeText(at)}
    </time>
  );
}
