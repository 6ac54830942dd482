/** Puts an import's rejects file on disk, once there is a row for it. */
import { closeSync, openSync, statSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { FileError } from '../../infra/files/file-error';
import type { InputFile } from './input-files';

function createNew(stem: string, extension: string): [path: string, descriptor: number] {
  for (let count = 1; ; count++) {
    const path = `${stem}${count > 1 ? `-${count}` : ''}.${extension}`;
    try {
      return [path, openSync(path, 'wx')];
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}

/** `july.rejects.csv` beside `july.csv`. Never an existing file: someone may be halfway through correcting it. */
export function createBeside(input: InputFile, purpose: string, extension: string): [path: string, descriptor: number] {
  const name = input.size === 0 ? 'import' : input.name;
  const stem = `${name.replace(/(\.rejects(-\d+)?)?(\.(csv|tsv|txt|xlsx|jsonl?))?(\.gz)?$/i, '')}.${purpose}`;
  try {
    return createNew(stem, extension);
  } catch {
    // Carriers' files often sit in a folder that cannot be written.
    return createNew(basename(stem), extension);
  }
}

function isSameFile(...paths: [string, string]): boolean {
  const [a, b] = paths.map((path) => statSync(path, { throwIfNoEntry: false }));
  return a !== undefined && a.ino === b?.ino && a.dev === b.dev;
}

export class RejectsWriter {
  /** What to tell the user, if any row was refused. */
  outcome: string | undefined;
  private descriptor: number | undefined;
  private hasFailed = false;

  constructor(
    private readonly input: InputFile,
    private readonly path: string | undefined,
  ) {
    if (path !== undefined && isSameFile(path, input.name))
      throw new FileError(`--rejects ${path} is the file being imported: give another name`);
  }

  /** A failure here must not stop the good rows. Importing the file again gives the same rejects. */
  write(text: string): void {
    if (this.hasFailed) return;
    try {
      if (this.descriptor === undefined) {
        const [path, descriptor] = this.create();
        this.descriptor = descriptor;
        this.outcome = `The refused rows are in ${path}: correct them there, and import it.`;
      }
      writeFileSync(this.descriptor, text);
    } catch (error) {
      this.hasFailed = true;
      this.outcome = `The refused rows could not be written (${(error as Error).message}): import again with --rejects FILE.`;
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }

  private create(): [path: string, descriptor: number] {
    return this.path === undefined ? createBeside(this.input, 'rejects', 'csv') : [this.path, openSync(this.path, 'w')];
  }
}
