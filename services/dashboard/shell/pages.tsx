import type { ReactNode } from 'react';
import { Link, Navigate, Route, Routes } from 'react-router';
import { AccountPage } from '../pages/account/account';
import { AccountsPage } from '../pages/accounts/accounts';
import { AlertsPage } from '../pages/alerts/alerts';
import { ThresholdsPage } from '../pages/alerts/thresholds';
import { WebhookPage, WebhooksPage } from '../pages/alerts/webhooks';
import { EventLogPage } from '../pages/audit/event-log';
import { VerificationPage } from '../pages/audit/verification';
import { CommandsPage } from '../pages/commands';
import { DistributorPage } from '../pages/distributors/distributor';
import { DistributorsPage } from '../pages/distributors/distributors';
import { InvoicesPage } from '../pages/distributors/invoices';
import { MonthEndPage } from '../pages/distributors/month-end';
import { ImportPage } from '../pages/imports/import';
import { ImportsPage } from '../pages/imports/imports';
import { UploadPage } from '../pages/imports/upload';
import { PlanPage } from '../pages/plans/plan';
import { PlansPage } from '../pages/plans/plans';
import { SessionsPage } from '../pages/sessions/sessions';
import { DuplicatesPage } from '../pages/suspense/duplicates';
import { SuspensePage } from '../pages/suspense/suspense';
import { ForecastsPage } from '../pages/today/forecasts';
import { TodayPage } from '../pages/today/today';
import { WriteOffsPage } from '../pages/today/write-offs';
import { Card } from '../ui/card';
import { Page } from '../ui/page';
import { Empty } from '../ui/states';
import { useIsOperator, useIsStaff } from './me';

export function Pages(): ReactNode {
  const [isStaff, isOperator] = [useIsStaff(), useIsOperator()];
  return (
    <Routes>
      <Route path="/" element={<TodayPage />} />
      <Route path="/coming/:kind?" element={<ForecastsPage />} />
      <Route path="/write-offs" element={<WriteOffsPage />} />
      <Route path="/accounts" element={<AccountsPage />} />
      <Route path="/accounts/:account" element={<AccountPage />} />
      <Route path="/sessions" element={<SessionsPage />} />
      <Route path="/alerts" element={<AlertsPage />} />
      <Route path="/distributors" element={<DistributorsPage />} />
      <Route path="/distributors/:distributor" element={<DistributorPage />} />
      <Route path="/distributors/:distributor/invoices/:month" element={<InvoicesPage />} />
      <Route path="/month-end" element={<MonthEndPage />} />
      <Route path="/plans" element={<PlansPage />} />
      <Route path="/plans/:plan" element={<PlanPage />} />
      {isStaff && (
        <>
          <Route path="/alerts/thresholds" element={<ThresholdsPage />} />
          <Route path="/alerts/webhooks" element={<WebhooksPage />} />
          <Route path="/alerts/webhooks/:webhook" element={<WebhookPage />} />
          <Route path="/suspense" element={<SuspensePage />} />
          <Route path="/suspense/duplicates" element={<DuplicatesPage />} />
          <Route path="/imports" element={<ImportsPage />} />
          <Route path="/imports/:import" element={<ImportPage />} />
          <Route path="/audit" element={<EventLogPage />} />
          <Route path="/audit/verification" element={<VerificationPage />} />
        </>
      )}
      {isOperator && (
        <>
          <Route path="/commands" element={<CommandsPage />} />
          <Route path="/imports/upload" element={<UploadPage />} />
          <Route path="/suspense/upload" element={<Navigate to="/imports/upload" replace />} />
        </>
      )}
      <Route path="*" element={<NoSuchPage />} />
    </Routes>
  );
}

function NoSuchPage(): ReactNode {
  return (
    <Page title="No such page">
      <Card>
        <Empty title="There is nothing here for this key">
          Check the address, or go back to <Link to="/">Today</Link>.
        </Empty>
      </Card>
    </Page>
  );
}
