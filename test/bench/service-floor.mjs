// The service's floor: a bare Fastify route that makes the floor's insert, with shared commits. It checks nothing.
// node test/bench/service-floor.mjs DATABASE
import Fastify from 'fastify';
import { openFloor } from './floor-table.mjs';

const { commit } = openFloor(process.argv[2]);
let waiting = [];

function flush() {
  const batch = waiting;
  waiting = [];
  commit(batch.map(({ body }) => body));
  for (const { reply } of batch) reply.send({ status: 'accepted' });
}

const app = Fastify();
app.addContentTypeParser('application/json', { parseAs: 'string' }, (_request, text, done) => done(null, text));
app.post('/v1/commands', ({ body }, reply) => {
  if (waiting.push({ body, reply }) === 1) setImmediate(flush);
});
console.log(JSON.stringify({ url: await app.listen({ host: '127.0.0.1', port: 0 }), token: 'none' }));
