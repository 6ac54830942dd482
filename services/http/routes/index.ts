import type { Route } from '../route';
import { accountRoutes } from './accounts';
import { alertRoutes } from './alerts';
import { commandRoutes } from './commands';
import { distributorRoutes } from './distributors';
import { eventRoutes } from './events';
import { importRoutes } from './imports';
import { invoiceRoutes } from './invoices';
import { planRoutes } from './plans';
import { reportRoutes } from './reports';
import { serviceRoutes } from './service';
import { sessionRoutes } from './sessions';
import { statementRoutes } from './statements';
import { suspenseRoutes } from './suspense';
import { verificationRoutes } from './verifications';
import { webhookRoutes } from './webhooks';

/** Every route that needs a key, under its heading in the docs. */
export const ROUTES: Record<string, readonly Route[]> = {
  Commands: [...commandRoutes, ...importRoutes],
  Accounts: [...accountRoutes, ...statementRoutes],
  Sessions: sessionRoutes,
  Reports: reportRoutes,
  Alerts: [...alertRoutes, ...webhookRoutes],
  Distributors: [...distributorRoutes, ...invoiceRoutes],
  Suspense: suspenseRoutes,
  Audit: [...eventRoutes, ...verificationRoutes],
  Plans: planRoutes,
  Service: serviceRoutes,
};
