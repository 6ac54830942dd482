/** Producers choose the compression, and kafkajs alone knows only gzip: a batch in any other would stop the consumer. */
import { promisify } from 'node:util';
import { constants, gzip, unzip } from 'node:zlib';
import { decompress as decompressZstd } from 'fzstd';
import { CompressionCodecs, CompressionTypes } from 'kafkajs';
import snappyCodec from 'kafkajs-snappy';
import { decompressFrame } from 'lz4-napi';

export function registerCodecs(): void {
  // We write gzip, the one codec that every client reads. Its fastest level already shrinks JSON several times over.
  CompressionCodecs[CompressionTypes.GZIP] = () => ({
    compress: ({ buffer }: { buffer: Buffer }) => promisify(gzip)(buffer, { level: constants.Z_BEST_SPEED }),
    decompress: promisify(unzip),
  });
  CompressionCodecs[CompressionTypes.Snappy] = snappyCodec;
  CompressionCodecs[CompressionTypes.LZ4] = () => ({ decompress: decompressFrame });
  CompressionCodecs[CompressionTypes.ZSTD] = () => ({
    decompress: (compressed: Buffer) => Buffer.from(decompressZstd(compressed)),
  });
}
