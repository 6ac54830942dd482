import type { Command } from 'commander';
import { LedgerError } from '../../infra/errors';
import { type JsonLine, readJsonLines } from '../../infra/files/json-lines';
import type { Outgoing } from '../../infra/kafka/sender';
import { type KafkaSettings, topicsOf } from '../../infra/kafka/settings';
import { addConnectionOptions } from './kafka-options';
import { readValue } from '../kafka/read-message';
import { contextOf, fail, withExamples } from './context';
import { inBatches, inputFile } from './input-files';
import { printable } from './output';

export function addProduce(program: Command): void {
  const produce = addConnectionOptions(program.command('produce'))
    .summary('send usage from JSON Lines files to Kafka')
    .description(
      'Send each line to the usage topic, keyed by its account or SIM. A line that is not usage is named and not sent. Sending a file again bills nothing twice.',
    )
    .argument('<file...>', 'files of rate-usage commands; - is standard input')
    .action(run);
  withExamples(produce, 'produce usage.jsonl --brokers 127.0.0.1:9092');
}

async function run(paths: string[], settings: KafkaSettings, command: Command): Promise<void> {
  const { out } = contextOf(command);
  const files = paths.map(inputFile);
  const { createClient, rootCause } = await import('../../infra/kafka/client.js');
  const { Sender } = await import('../../infra/kafka/sender.js');
  const { prepareTopics } = await import('../../infra/kafka/topics.js');
  const kafka = createClient(settings);
  await prepareTopics(kafka, settings, ['usage']);

  const sender = new Sender(kafka, topicsOf(settings).usage);
  const counts = { topic: sender.topic, sent: 0, notSent: 0 };
  try {
    for (const file of files) {
      for await (const lines of inBatches(file, readJsonLines(file.chunks()))) {
        const messages = lines.flatMap((line) => {
          const message = messageOf(line);
          if (typeof message !== 'string') return [message];
          fail(printable(`${file.name} line ${line.line} was not sent: ${message}`));
          return [];
        });
        await sender.send(messages).catch((error: unknown) => {
          const where = `${file.name} from line ${lines[0]?.line}`;
          throw new LedgerError(
            `Kafka did not take ${where}: ${rootCause(error).message}. It is safe to send it all again`,
          );
        });
        counts.sent += messages.length;
        counts.notSent += lines.length - messages.length;
      }
    }
  } finally {
    await sender.close();
  }
  const notSent = counts.notSent > 0 ? `, ${counts.notSent.toLocaleString('en-US')} not sent` : '';
  await (out.json
    ? out.record(counts)
    : out.lines([`${counts.sent.toLocaleString('en-US')} sent to ${counts.topic}${notSent}`]));
}

/** The message, or why there is none. Other commands are held back because a PIN in one would stay in Kafka in clear. */
function messageOf(line: JsonLine): Outgoing | string {
  if ('problem' in line) return line.problem;
  const value = Buffer.from(JSON.stringify(line.input));
  const read = readValue(value);
  if ('problem' in read) return read.problem;
  const { account, sim } = read.input as Record<string, unknown>;
  const key = account ?? sim;
  return { key: typeof key === 'string' ? key : null, value };
}
