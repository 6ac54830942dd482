import type { ReactNode } from 'react';
import { capitalised } from '../../../domain/words';

export interface MenuItem {
  title: string;
  summary: string;
}

/** Things that can be done, each with a line on what it does. */
export function Menu<I extends MenuItem>({
  items,
  onChoose,
}: {
  items: readonly I[];
  onChoose: (item: I) => void;
}): ReactNode {
  return (
    <ul className="menu">
      {items.map((item) => (
        <li key={item.title}>
          <button className="link" aria-haspopup="dialog" onClick={() => onChoose(item)}>
            {item.title}
          </button>
          <span className="sub">{capitalised(item.summary)}</span>
        </li>
      ))}
    </ul>
  );
}
