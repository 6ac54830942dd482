/** The command line's Kafka flags. This file does not load the client. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { type KafkaSettings, PASSWORD_VARIABLE, SASL_MECHANISMS } from '../../infra/kafka/settings';

export interface WorkerSettings extends KafkaSettings {
  group: string;
  /** In seconds. */
  sessionTimeout: number;
  publish: boolean;
}

/** A flag that `AIRLEDGER_` and its name in capitals can stand in for. */
export function kafkaOption(flags: string, description: string): Option {
  const option = new Option(flags, description).helpGroup('Kafka:');
  return option.env(`AIRLEDGER_${option.name().toUpperCase().replaceAll('-', '_')}`);
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

/** What is needed to reach Kafka and create the topics. */
export function addConnectionOptions(command: Command, { required = true } = {}): Command {
  const options = [
    kafkaOption('--brokers <list>', 'Kafka brokers, as HOST:PORT[,...]').makeOptionMandatory(required),
    kafkaOption('--topic-prefix <text>', 'the topics are PREFIX.usage, .refused and .events').default('airledger'),
    kafkaOption('--partitions <n>', 'for a topic that has to be created').argParser(wholeNumber(1, 10_000)).default(12),
    kafkaOption('--replication-factor <n>', 'likewise (default: 3, or fewer if brokers are)').argParser(
      wholeNumber(1, 99),
    ),
    kafkaOption('--kafka-tls', 'connect with TLS'),
    kafkaOption('--kafka-ca <file>', 'with TLS, trusting this PEM certificate'),
    kafkaOption('--kafka-cert <file>', 'with TLS, showing this PEM client certificate'),
    kafkaOption('--kafka-key <file>', "the client certificate's PEM key"),
    kafkaOption('--kafka-sasl <mechanism>', 'sign in with SASL').choices(SASL_MECHANISMS),
    kafkaOption('--kafka-user <name>', `the SASL user, whose password is in ${PASSWORD_VARIABLE}`),
  ];
  for (const option of options) command.addOption(option);
  return command;
}

/** Every flag of `WorkerSettings`. */
export function addKafkaOptions(command: Command, { required = true } = {}): Command {
  return addConnectionOptions(command, { required })
    .addOption(kafkaOption('--group <name>', 'the consumer group').default('airledger'))
    .addOption(
      kafkaOption('--session-timeout <seconds>', "how soon the others take over a dead worker's partitions")
        .argParser(wholeNumber(6, 1800))
        .default(30),
    )
    .addOption(kafkaOption('--no-publish', 'do not publish events; give it to every worker or to none'));
}

export function logLevelOption(): Option {
  const option = new Option('--log-level <level>', 'of the JSON log on standard error').env('AIRLEDGER_LOG_LEVEL');
  return option.choices(['debug', 'info', 'warn', 'error', 'silent']).default('info');
}
