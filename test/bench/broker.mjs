// A Kafka broker for the length of a benchmark.
import { freePort, startBroker } from '../../scripts/kafka/broker.mjs';
import { missingTool } from '../../scripts/kafka/jars.mjs';

/** Gives `work` the broker's address. Without Java or Maven it says so, and fails the benchmark. */
export async function withBroker(folder, work) {
  const missing = missingTool();
  if (missing) throw new Error(`the Kafka part did not run: it needs ${missing}`);
  const broker = await startBroker({ folder, port: await freePort() });
  try {
    await work(broker.brokers);
  } finally {
    await broker.stop('SIGKILL');
  }
}
