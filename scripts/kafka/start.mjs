// Runs a local Kafka until Ctrl-C: `npm run kafka`, or `npm run kafka -- --port 19092 --folder DIR`.
// The other flags are for the tests, which are told over the IPC channel when it serves.
import { parseArgs } from 'node:util';
import { startBroker } from './broker.mjs';
import { classPath, missingTool } from './jars.mjs';

try {
  const { values } = parseArgs({
    options: {
      port: { type: 'string', default: '9092' },
      folder: { type: 'string', default: '.cache/local-kafka' },
      settings: { type: 'string', default: '{}' },
      'add-scram': { type: 'string', multiple: true },
      check: { type: 'boolean' },
    },
  });
  const missing = missingTool();
  if (missing) throw new Error(`a local Kafka needs ${missing}, which was not found`);
  if (!values.check) await run(values);
} catch (error) {
  console.error(error.message);
  process.exit(2);
}

async function run({ port, folder, settings, 'add-scram': scramUsers }) {
  if (!/^[1-9]\d{0,4}$/.test(port) || Number(port) > 65_535) throw new Error(`--port ${port} is not a port number`);
  let broker;
  let isStopping = false;
  const stop = (signal) => {
    isStopping = true;
    if (broker) void broker.stop(signal);
    else process.exit(0);
  };
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop('SIGTERM'));
  process.on('disconnect', () => stop('SIGKILL'));

  if (!process.send) console.error('Starting Kafka...');
  broker = await startBroker({ folder, port: Number(port), more: JSON.parse(settings), scramUsers });
  if (process.send) process.send({ classPath: classPath() });
  else console.error(`Kafka is ready: use --brokers ${broker.brokers}. Its data is in ${folder}. Ctrl-C stops it.`);

  await broker.exited;
  if (!isStopping) throw new Error(`Kafka stopped by itself: see ${folder}/broker.log`);
  process.exit(0);
}
