/**
 * A seal is a count of events and a digest of their hashes in log order. It holds no position, so it is the same on
 * every store, and it speaks only of the start of the log, so it stays true as the log grows.
 */
import { createHash } from 'node:crypto';
import { LedgerError } from '../../../infra/errors';

export const SEAL_PATTERN = /^al1-(0|[1-9]\d{0,14})-[0-9a-f]{40}$/;

export interface Seal {
  text: string;
  events: number;
}

export function readSeal(given: string): Seal {
  const text = given.trim().toLowerCase();
  const [, events] = SEAL_PATTERN.exec(text) ?? [];
  if (events !== undefined) return { text, events: Number(events) };
  throw new LedgerError(
    `${JSON.stringify(given.slice(0, 80))} is not a seal: one has "al1", a count of events and 40 hex digits, joined by hyphens`,
  );
}

export class Sealer {
  events = 0;
  private readonly digest = createHash('sha256');

  add(hash: string): void {
    this.events++;
    this.digest.update(`${hash}\n`);
  }

  /** Of the events so far. */
  seal(): string {
    return `al1-${this.events}-${this.digest.copy().digest('hex').slice(0, 40)}`;
  }
}
