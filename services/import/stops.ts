/** The reasons for stopping an import that a program can act on. Like every `FileError`, each leaves nothing recorded. */
import { FileError } from '../../infra/files/file-error';

export { CloseMatch, UnknownLayout } from '../../infra/files/file-error';

export const stop = (name: string, row: number | undefined, problem: string): FileError =>
  new FileError(`${name}, row ${row}: ${problem}. Nothing was imported.`);
