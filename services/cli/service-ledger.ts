import type { Command } from 'commander';
import pino, { type Logger } from 'pino';
import type { Ledger } from '../core/ledger/ledger';
import { type Context, withLedger } from './context';

/** For a subcommand that runs until it is stopped. All that it says on standard error is a JSON log. */
export function withServiceLedger(
  command: Command,
  level: string,
  work: (ledger: Ledger, logger: Logger, context: Context) => Promise<void>,
): Promise<void> {
  const logger = pino({ level }, pino.destination({ fd: 2, sync: true }));
  // Node's own listener would print a warning as plain text.
  process.removeAllListeners('warning').on('warning', ({ message }) => logger.warn(message));
  return withLedger(command, (ledger, context) => work(ledger, logger, context), {
    projectorThread: 'always',
    onDamage: (stream, problem) => logger.error({ stream, problem }, 'an account is damaged, and has been set aside'),
  });
}
