import type { Logger } from 'pino';
import type { Profile } from '../../infra/files/profile';
import type { CommandQueue } from '../core/access/command-queue';
import type { Keyring } from '../core/access/keyring';
import type { Ledger } from '../core/ledger/ledger';
import type { ReadModelWatch } from './deadlines';
import type { LiveFeeds } from './live-feeds';
import type { Metrics } from './metrics';
import type { Reader } from './reading/reader';
import type { ImportSummary } from './responses';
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
  /** Importing is another way in, so whoever starts the server hands it over. */
  importFile: (ledger: Ledger, file: { name: string; bytes: Buffer }, options: { sender: string; profile?: Profile; defaults: Record<string, string> }) => Promise<ImportSummary>;
}
