import { createRequire } from 'node:module';
import { LedgerError } from '../errors';

const PATCHED_VERSION = '2.2.4';
const load = createRequire(__filename);

/** A private module of kafkajs. What we do with these holds for one version, so package.json pins it. */
export function internal<T>(path: string): T {
  const { version } = load('kafkajs/package.json') as { version: string };
  if (version !== PATCHED_VERSION) {
    throw new LedgerError(`airledger needs kafkajs ${PATCHED_VERSION} exactly, but ${version} is installed`);
  }
  return load(`kafkajs/src/${path}`) as T;
}
