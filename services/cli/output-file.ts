/** A long document, to standard output or to a file. */
import { createWriteStream } from 'node:fs';
import { rename, rm, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { LedgerError } from '../../infra/errors';
import type { Output } from './output';

const BYTES_AT_ONCE = 64 * 1024;

async function* gathered(pieces: AsyncIterable<string | Buffer>): AsyncGenerator<Buffer> {
  let [waiting, size] = [[] as Buffer[], 0];
  for await (const piece of pieces) {
    waiting.push(typeof piece === 'string' ? Buffer.from(piece) : piece);
    if ((size += piece.length) < BYTES_AT_ONCE) continue;
    yield Buffer.concat(waiting);
    [waiting, size] = [[], 0];
  }
  yield Buffer.concat(waiting);
}

/** A file gets its name only once it is whole, so a failure never leaves half a document or spoils an older one. */
export async function writeOut(
  out: Output,
  file: string | undefined,
  pieces: AsyncIterable<string | Buffer>,
): Promise<void> {
  if (file === undefined) {
    for await (const piece of gathered(pieces)) {
      await out.write(piece);
      if (out.isClosed) return;
    }
    return;
  }
  // A pipe or a device is written in place: renaming would replace it.
  const isSpecial = (await stat(file).catch(() => undefined))?.isFile() === false;
  const partial = isSpecial ? file : `${file}.${process.pid}.partial`;
  try {
    await pipeline(gathered(pieces), createWriteStream(partial));
    if (!isSpecial) await rename(partial, file);
  } catch (error) {
    if (!isSpecial) await rm(partial, { force: true }).catch(() => undefined);
    const { syscall, code, message } = error as NodeJS.ErrnoException;
    if (syscall === undefined) throw error;
    throw new LedgerError(`${file} cannot be written: ${code === 'ENOENT' ? 'there is no such folder' : message}`);
  }
  out.note(`Wrote ${file}.`);
}
