import type { ReactNode } from 'react';
import { NavLink } from 'react-router';
import { capitalised } from '../../../domain/words';
import { path } from '../api/client';
import { useLive } from '../api/live';
import { setToken } from '../api/token';
import { Icon, type IconName } from '../ui/icon';
import { Brand } from './brand';
import { useMe } from './me';
import { switchTheme } from './theme';

type Section = [title: string, to: string, icon: IconName];

const STAFF_SECTIONS: Section[] = [
  ['Distributors', '/distributors', 'distributors'],
  ['Month end', '/month-end', 'calendar'],
  ['Suspense', '/suspense', 'suspense'],
  ['Imports', '/imports', 'upload'],
  ['Audit', '/audit', 'audit'],
];

export function Sidebar(): ReactNode {
  const { role, distributor } = useMe();
  const isLive = useLive();
  const own: Section[] =
    distributor === null ? STAFF_SECTIONS : [['Invoices', path`/distributors/${distributor}`, 'distributors']];
  const sections: Section[] = [
    ['Today', '/', 'today'],
    ['Accounts', '/accounts', 'accounts'],
    ['Sessions', '/sessions', 'sessions'],
    ['Alerts', '/alerts', 'bell'],
    ...own,
    ['Plans', '/plans', 'plans'],
  ];
  if (role === 'operator') sections.push(['Commands', '/commands', 'commands']);
  return (
    <header className="sidebar">
      <Brand />
      <nav aria-label="Sections">
        {sections.map(([title, to, icon]) => (
          <NavLink key={to} to={to}>
            <Icon name={icon} />
            {title}
          </NavLink>
        ))}
      </nav>
      <div className="session">
        <div>
          <strong>{distributor ?? capitalised(role)}</strong>
          <span className={isLive ? 'sub live on' : 'sub live'} aria-live="polite">
            {isLive ? 'Live' : 'Connecting…'}
          </span>
        </div>
        <button
          className="button quiet"
          aria-label="Switch between light and dark"
          title="Light or dark"
          onClick={switchTheme}
        >
          <Icon name="theme" />
        </button>
        <button className="button quiet" aria-label="Sign out" title="Sign out" onClick={() => setToken(null)}>
          <Icon name="leave" />
        </button>
      </div>
    </header>
  );
}
