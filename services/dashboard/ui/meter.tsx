import type { ReactNode } from 'react';
import type { Tone } from './badge';

interface Props {
  label: string;
  /** These two only size the bar. */
  used: number;
  of: number;
  figures: string;
  note?: ReactNode;
  tone?: Tone | false;
}

export function Meter({ label, used, of, figures, note, tone }: Props): ReactNode {
  const percent = of > 0 ? Math.min(100, Math.round((100 * used) / of)) : used > 0 ? 100 : 0;
  return (
    <div className={`meter ${tone || ''}`}>
      <div className="row">
        <strong>{label}</strong>
        <span className="money">{figures}</span>
      </div>
      <div className="meter-track" role="meter" aria-label={label} aria-valuenow={percent} aria-valuetext={figures}>
        <i style={{ width: `${percent}%` }} />
      </div>
      {note && <span className="sub">{note}</span>}
    </div>
  );
}
