// Runs the EventStoreDB stand-in until Ctrl-C: `npm run eventstore-stand-in`, with `-- --tls` or `-- --cluster` if wanted.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { transformSync } from '@swc/core';

const { values } = parseArgs({ options: { tls: { type: 'boolean' }, cluster: { type: 'boolean' } } });

// The stand-in is no part of the build, so it is compiled as it loads.
const load = createRequire(import.meta.url);
load.extensions['.ts'] = (module, filename) => {
  const options = { filename, jsc: { target: 'es2023' }, module: { type: 'commonjs' } };
  module._compile(transformSync(readFileSync(filename, 'utf8'), options).code, filename);
};

let certificate;
if (values.tls) {
  const folder = mkdtempSync(join(tmpdir(), 'airledger-stand-in-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  certificate = load('./certificates.ts').makeCertificate(folder);
}
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(0));

const standIn = await load('./stand-in.ts').StandIn.start(values.cluster ? 3 : 1, certificate);
console.error('This is a stand-in for EventStoreDB, not the server. It keeps events in memory, until Ctrl-C stops it.');
console.log(standIn.url);
