import type { Logger } from 'pino';
import type { Keyring } from '../access/keyring';
import type { Owners } from '../access/owners';
import type { Ledger } from '../ledger/ledger';
import type { CommandQueue } from './command-queue';
import type { LiveFeeds } from './live-feeds';
import type { Metrics } from './metrics';

/** What the routes of one server share. */
export interface Service {
  ledger: Ledger;
  keyring: Keyring;
  owners: Owners;
  queue: CommandQueue;
  feeds: LiveFeeds;
  metrics: Metrics;
  logger: Logger;
}
