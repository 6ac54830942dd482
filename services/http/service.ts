import type { Logger } from 'pino';
import type { CommandQueue } from '../core/access/command-queue';
import type { Keyring } from '../core/access/keyring';
import type { Ledger } from '../core/ledger/ledger';
import type { ReadModelWatch } from './deadlines';
import type { Importer } from './importer';
import type { LiveFeeds } from './live-feeds';
import type { Metrics } from './metrics';
import type { Reader } from './reading/reader';
import type { Verifications } from './verifications';

/** What the routes of one server share. */
export interface Service {
  ledger: Ledger;
  keyring: Keyring;
  readModels: ReadModelWatch;
  queue: CommandQueue;
  reader: Reader;
  verifications: Verifications;
  feeds: LiveFeeds;
  metrics: Metrics;
  logger: Logger;
  importer: Importer;
}
