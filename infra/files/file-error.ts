import { LedgerError } from '../errors';

/** A file cannot be read as a whole. The message names the file, the place, the cause and the fix. */
export class FileError extends LedgerError {
  override name = 'FileError';
}

/** Its columns are not named like the fields, and no profile is known for them. A mapping can be proposed. */
export class UnknownLayout extends FileError {}

/** Rows closely match usage that is recorded already. `imports` are those that recorded it. */
export class CloseMatch extends FileError {
  constructor(
    message: string,
    readonly imports: string[],
    readonly canSkip: boolean,
  ) {
    super(message);
  }
}

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder, not a file',
  EACCES: 'permission is denied',
  Z_BUF_ERROR: 'the gzip data is cut short: fetch the file again',
  Z_DATA_ERROR: 'the gzip data is damaged: fetch the file again',
};

export function unreadable(name: string, error: unknown): LedgerError {
  if (error instanceof LedgerError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new FileError(`cannot read ${name}: ${REASONS[code] ?? message}`, { cause: error });
}
