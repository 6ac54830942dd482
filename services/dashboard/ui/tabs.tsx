import type { ReactNode } from 'react';
import { NavLink } from 'react-router';
import type { Choice } from './fields';

/** Each choice's value is its path. */
export function Tabs({ label, tabs }: { label: string; tabs: readonly Choice[] }): ReactNode {
  return (
    <nav className="tabs" aria-label={label}>
      {tabs.map(([to, title]) => (
        <NavLink key={to} to={to} end>
          {title}
        </NavLink>
      ))}
    </nav>
  );
}
