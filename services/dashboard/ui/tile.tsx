import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Tone } from './badge';
import { Icon } from './icon';

interface Props {
  label: string;
  value: ReactNode;
  note?: ReactNode;
  tone?: Tone | false;
  /** The list behind the figure. */
  to?: string;
}

export function Tile({ label, value, note, tone, to }: Props): ReactNode {
  const className = `card tile ${tone || ''}`;
  const content = (
    <>
      <span className="tile-label">
        {label}
        {to && <Icon name="next" size={14} />}
      </span>
      <span className="tile-value">{value}</span>
      <span className="sub">{note}</span>
    </>
  );
  return to ? (
    <Link className={className} to={to}>
      {content}
    </Link>
  ) : (
    <div className={className}>{content}</div>
  );
}
