import { randomBytes } from 'node:crypto';
import { StandIn } from './stand-in';

const realUrl = process.env.EVENTSTORE_URL;

/** For the titles of tests, so that a run says what it ran on. */
export const EVENTSTORE = realUrl ? 'a real EventStoreDB' : 'the EventStoreDB stand-in';

/** The server at EVENTSTORE_URL, or else the stand-in. Each ledger has a prefix of its own, so none meets another. */
export async function startEventStore() {
  const standIn = realUrl ? undefined : await StandIn.start();
  const url = realUrl ?? standIn!.url;
  return {
    createLedger: () => `${url}${url.includes('?') ? '&' : '?'}ledger=test_${randomBytes(8).toString('hex')}`,
    close: () => standIn?.close(),
  };
}
