import type { Command } from 'commander';
import { LIMITS } from '../http/limits';
import { withExamples } from './context';
import { addKafkaOptions } from './kafka-options';
import { envOption, hostArgument, logLevelOption, wholeNumber } from './options';
import { addRadiusOptions } from './radius-options';
import type { ServeOptions } from './serve-run';

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .description(
      'Run the HTTP API, the dashboard and the clock, until Ctrl-C or SIGTERM. The first start prints an operator key. With --brokers it is a Kafka worker too, and with --radius-clients a RADIUS server.',
    )
    .addOption(envOption('--host <host>', 'the address to listen on').argParser(hostArgument).default('127.0.0.1'))
    .addOption(
      envOption('--port <port>', 'the port; 0 picks a free one').argParser(wholeNumber(0, 65_535)).default(8080),
    )
    .addOption(envOption('--no-clock', 'fire no calendar rules unasked, as when loading history'))
    .addOption(
      envOption('--max-queue <commands>', 'answer 503 once this many are waiting')
        .argParser(wholeNumber(1, 1_000_000))
        .default(LIMITS.queuedCommands),
    )
    .addOption(logLevelOption());
  addKafkaOptions(command, { required: false });
  addRadiusOptions(command, { required: false });
  command.action(async (options: ServeOptions) => {
    const { serve } = await import('./serve-run.js');
    const { withServiceLedger } = await import('./service-ledger.js');
    await withServiceLedger(command, options.logLevel, (ledger, logger, { out }) =>
      serve(ledger, logger, out, options),
    );
  });
  withExamples(command, 'serve', 'serve --host 0.0.0.0 --port 8080 --db /var/lib/airledger');
}
