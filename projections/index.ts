import { sha256 } from '../domain/hash';
import type { Table } from '../infra/read-db/read-db';
import { accountPlans } from './account-plans';
import { accountSims } from './account-sims';
import { accounts } from './accounts';
import { alertConditions } from './alert-conditions';
import { alerts } from './alerts';
import { charges } from './charges';
import { dailyTotals } from './daily-totals';
import { displacedUsage } from './displaced-usage';
import { distributors } from './distributors';
import { forecasts } from './forecasts';
import { imports } from './imports';
import { keptUsage } from './kept-usage';
import { connections } from './connections';
import { liveSessions } from './live-sessions';
import { logMarks } from './log-marks';
import { invoices } from './invoices';
import { movements } from './movements';
import { payments } from './payments';
import { pinStock } from './pin-stock';
import type { Projection } from './projection';
import { receipts } from './receipts';
import { sales } from './sales';
import { sessionEntries } from './session-entries';
import { setAside } from './set-aside';
import { simUsage } from './sim-usage';
import { snapshots } from './snapshots';
import { statuses } from './statuses';
import { streamEnds } from './stream-ends';
import { suspense } from './suspense';
import { timelines } from './timelines';
import { uninvoiced } from './uninvoiced';
import { webhookDeliveries } from './webhook-deliveries';
import { writeOffs } from './write-offs';

export const PROJECTIONS: readonly Projection[] = [
  // What the command loop reads.
  receipts,
  snapshots,
  timelines,
  accountSims,
  accountPlans,
  displacedUsage,
  sessionEntries,
  simUsage,
  setAside,
  streamEnds,
  // What people ask.
  accounts,
  alertConditions,
  alerts,
  charges,
  dailyTotals,
  distributors,
  forecasts,
  imports,
  keptUsage,
  connections,
  liveSessions,
  logMarks,
  invoices,
  movements,
  payments,
  pinStock,
  sales,
  statuses,
  suspense,
  uninvoiced,
  webhookDeliveries,
  writeOffs,
];

export const PROJECTED_TABLES: readonly Table[] = PROJECTIONS.flatMap((projection) => projection.tables);

/** Raise this when a projection writes other rows into tables of the same shape. */
const FOLD_VERSION = 1;

/** Read models need no migrations: those of another shape are rebuilt from the log. */
export const READ_MODEL_SHAPE = sha256(JSON.stringify([FOLD_VERSION, PROJECTED_TABLES]), 'hex').slice(0, 16);
