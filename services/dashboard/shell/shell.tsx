import { type ReactNode, useEffect, useRef } from 'react';
import { useLocation } from 'react-router';
import { Boundary } from './boundary';
import { Pages } from './pages';
import { Sidebar } from './sidebar';

export function Shell(): ReactNode {
  const main = useRef<HTMLElement>(null);
  const { pathname } = useLocation();
  const shown = useRef(pathname);
  // As after loading a page, the keyboard and the screen start from the top of the new one.
  useEffect(() => {
    if (shown.current === pathname) return;
    shown.current = pathname;
    scrollTo(0, 0);
    main.current?.focus({ preventScroll: true });
  }, [pathname]);
  // On a phone the sections are a bar that scrolls sideways.
  useEffect(() => {
    document.querySelector('.sidebar [aria-current]')?.scrollIntoView({ block: 'nearest', inline: 'center' });
  }, [pathname]);
  return (
    <div className="shell">
      <a className="skip" href="#main">
        Skip to the page
      </a>
      <Sidebar />
      <main id="main" ref={main} tabIndex={-1}>
        <Boundary key={pathname}>
          <Pages />
        </Boundary>
      </main>
    </div>
  );
}
