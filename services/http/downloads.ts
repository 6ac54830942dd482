import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { notFound } from './problems';

const TYPES = { csv: 'text/csv; charset=utf-8', pdf: 'application/pdf', xml: 'application/xml; charset=utf-8' };

/** Sends a file as it is made. Its first piece is awaited, so that a failure to begin is still answered as a problem. */
export async function sendFile(
  reply: FastifyReply,
  name: string,
  format: keyof typeof TYPES,
  pieces: AsyncGenerator<string | Uint8Array>,
): Promise<FastifyReply> {
  const first = await pieces.next();
  if (first.done) throw notFound('there is nothing of that name to download');
  const stream = Readable.from(pieces, { objectMode: false });
  stream.unshift(first.value);
  // Users' text must not reach into the header.
  const file = `${name.replace(/[^\w.-]/g, '_')}.${format}`;
  return reply.type(TYPES[format]).header('content-disposition', `attachment; filename="${file}"`).send(stream);
}
