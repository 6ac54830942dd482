import type { Route } from '../route';
import { accountRoutes } from './accounts';
import { commandRoutes } from './commands';
import { distributorRoutes } from './distributors';
import { eventRoutes } from './events';
import { importRoutes } from './imports';
import { planRoutes } from './plans';
import { reportRoutes } from './reports';
import { serviceRoutes } from './service';
import { suspenseRoutes } from './suspense';

/** Every route that needs a key, under its heading in the docs. */
export const ROUTES: Record<string, readonly Route[]> = {
  Commands: [...commandRoutes, ...importRoutes],
  Accounts: accountRoutes,
  Reports: reportRoutes,
  Distributors: distributorRoutes,
  Suspense: suspenseRoutes,
  Audit: eventRoutes,
  Plans: planRoutes,
  Service: serviceRoutes,
};
