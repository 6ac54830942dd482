/** The reasons for stopping an import that a program can act on. Like every `FileError`, each leaves nothing recorded. */
import { FileError } from '../../infra/files/file-error';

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

export const stop = (name: string, row: number | undefined, problem: string): FileError =>
  new FileError(`${name}, row ${row}: ${problem}. Nothing was imported.`);
