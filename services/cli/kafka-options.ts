/** The command line's Kafka flags. This file does not load the client. */
import type { Command, Option } from 'commander';
import { PASSWORD_VARIABLE, SASL_MECHANISMS } from '../../infra/kafka/settings';
import { envOption, wholeNumber } from './options';

export const kafkaOption = (flags: string, description: string): Option =>
  envOption(flags, description).helpGroup('Kafka:');

/** What is needed to reach Kafka and create the topics. */
export function addConnectionOptions(command: Command, { required = true } = {}): Command {
  const options = [
    kafkaOption('--brokers <list>', 'Kafka brokers, as HOST:PORT[,...]').makeOptionMandatory(required),
    kafkaOption('--topic-prefix <text>', 'the topics are PREFIX.usage, .refused, .events and .alerts').default(
      'airledger',
    ),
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
    .addOption(
      kafkaOption(
        '--schema-registry <url>',
        'read Avro by this registry; any USER:PASSWORD goes in AIRLEDGER_SCHEMA_REGISTRY_AUTH',
      ),
    )
    .addOption(kafkaOption('--no-publish', 'do not publish events or alerts; give it to every worker or to none'));
}
