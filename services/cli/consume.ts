import type { Command } from 'commander';
import type { ConsumeOptions } from '../kafka/standalone';
import { withExamples } from './context';
import { addKafkaOptions, kafkaOption } from './kafka-options';
import { logLevelOption, wholeNumber } from './options';

export function addConsume(program: Command): void {
  const consume = addKafkaOptions(program.command('consume'))
    .summary('take usage from Kafka, and publish events to it')
    .description(
      'Take usage from Kafka, report what is refused, and publish every event, until Ctrl-C or SIGTERM. Run several to share the work.',
    )
    .option('--drain', 'stop once nothing is left to consume or publish')
    .addOption(
      kafkaOption('--metrics-port <port>', 'serve /metrics, /healthz and /readyz').argParser(wholeNumber(1, 65_535)),
    )
    .addOption(kafkaOption('--metrics-host <host>', 'on this address').default('127.0.0.1'))
    .addOption(logLevelOption())
    .action(async (options: ConsumeOptions, command: Command) => {
      const { runStandalone } = await import('../kafka/standalone.js');
      const { withServiceLedger } = await import('./service-ledger.js');
      await withServiceLedger(command, options.logLevel, (ledger, logger) => runStandalone(ledger, logger, options));
    });
  withExamples(
    consume,
    'consume --brokers 127.0.0.1:9092',
    'consume --brokers kafka-1:9093,kafka-2:9093 --kafka-tls --metrics-port 9464',
  );
}
