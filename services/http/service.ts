import type { Logger } from 'pino';
import type { Keyring } from '../core/access/keyring';
import type { Owners } from '../core/access/owners';
import type { Ledger } from '../core/ledger/ledger';
import type { CommandQueue } from './command-queue';
import type { LiveFeeds } from './live-feeds';
import type { Metrics } from './metrics';
import type { Reader } from './reading/reader';
import type { Verifications } from './verifications';

/** What the routes of one server share. */
export interface Service {
  ledger: Ledger;
  keyring: Keyring;
  owners: Owners;
  queue: CommandQueue;
  reader: Reader;
  verifications: Verifications;
  feeds: LiveFeeds;
  metrics: Metrics;
  logger: Logger;
}
