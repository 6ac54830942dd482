import type { ReactNode } from 'react';
import { Page } from '../../ui/page';
import { Tabs } from '../../ui/tabs';

const TABS = [
  ['/audit', 'Event log'],
  ['/audit/verification', 'Verification'],
] as const;

export function AuditPage({ children }: { children: ReactNode }): ReactNode {
  return (
    <Page title="Audit" about="Every figure comes from this log, whose events never change. Times are in UTC.">
      <Tabs label="Audit" tabs={TABS} />
      {children}
    </Page>
  );
}
