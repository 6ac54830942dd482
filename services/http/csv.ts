import { Readable } from 'node:stream';
import { stringify } from 'csv-stringify/sync';
import type { FastifyReply } from 'fastify';

/** Whatever of the name is not plain is replaced, so that users' text cannot reach into the header. */
export function asDownload(reply: FastifyReply, name: string, type: string): FastifyReply {
  return reply.type(type).header('content-disposition', `attachment; filename="${name.replace(/[^\w.-]/g, '_')}"`);
}

/** Sends pages of rows as they come. Text that a spreadsheet would take for a formula is escaped. */
export function sendCsv(
  reply: FastifyReply,
  name: string,
  columns: readonly string[],
  pages: AsyncIterable<object[]>,
): FastifyReply {
  async function* lines(): AsyncGenerator<string> {
    yield stringify([columns], { bom: true });
    for await (const rows of pages) yield stringify(rows, { columns, escape_formulas: true });
  }
  return asDownload(reply, name, 'text/csv; charset=utf-8').send(Readable.from(lines(), { objectMode: false }));
}
