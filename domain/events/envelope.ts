/** What every event has. An event is its envelope and its body, side by side in one JSON object. */
import { type Instant, formatInstant } from '../calendar';
import type { Command, CommandType } from '../commands/schemas';

export const EVENT_VERSION = 1;

/** What the ledger adds to a body when it appends it. */
export interface Envelope {
  v: typeof EVENT_VERSION;
  stream: string;
  revision: number;
  /** Never earlier than that of the event before it in its stream. */
  recordedAt: string;
}

export interface Body {
  type: string;
  /** When it took effect. */
  at: string;
  /** Who sent the command that caused it. */
  by: string;
  /** The command whose acceptance this event records. Its fingerprint is what later duplicates are known by. */
  command?: Command;
  fingerprint?: string;
  /** The command came without `at`. */
  undated?: true;
}

/** A command on its way to being decided. */
export interface Request<T extends CommandType = CommandType> {
  command: Command<T>;
  at: Instant;
  undated: boolean;
  fingerprint: string;
  by: string;
}

/** The body of the event that records a command, before its own fields are added. */
export function recordOf<const N extends string, T extends CommandType>(
  type: N,
  { command, at, undated, fingerprint, by }: Request<T>,
): { type: N; at: string; by: string; command: Command<T>; fingerprint: string; undated?: true } {
  return { type, at: formatInstant(at), by, command, fingerprint, undated: undated || undefined };
}
