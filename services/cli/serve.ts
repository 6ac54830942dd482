import { type Command, InvalidArgumentError, Option } from 'commander';
import { LIMITS } from '../http/limits';
import type { ServeOptions } from '../http/standalone';
import { addKafkaOptions, logLevelOption, wholeNumber } from '../kafka/options';
import { withExamples, withLedger } from './context';

/** Node would take an empty host for every address. */
function hostArgument(text: string): string {
  if (/^[\w.:%-]+$/.test(text)) return text;
  throw new InvalidArgumentError('It must be an address or a host name, such as 127.0.0.1 or 0.0.0.0.');
}

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .summary('run the HTTP API, the dashboard and the clock')
    .description(
      'Run the HTTP API, the dashboard and the clock, until Ctrl-C or SIGTERM. The first start prints an operator key. With --brokers it is a Kafka worker too.',
    );
  for (const option of [
    new Option('--host <host>', 'the address to listen on').argParser(hostArgument).default('127.0.0.1'),
    new Option('--port <port>', 'the port; 0 picks a free one').argParser(wholeNumber(0, 65_535)).default(8080),
    new Option('--no-clock', 'fire no calendar rules unasked, as when loading history'),
    new Option('--max-queue <commands>', 'answer 503 once this many are waiting')
      .argParser(wholeNumber(1, 1_000_000))
      .default(LIMITS.queuedCommands),
    logLevelOption(),
  ])
    command.addOption(option.env(`AIRLEDGER_${option.name().toUpperCase().replaceAll('-', '_')}`));
  addKafkaOptions(command, { required: false });
  command.action(async (options: ServeOptions) => {
    const { serve } = await import('../http/standalone.js');
    await withLedger(command, (ledger, context) => serve(ledger, context, options), { projectorThread: 'always' });
  });
  withExamples(command, 'serve', 'serve --host 0.0.0.0 --port 8080 --db /var/lib/airledger');
}
