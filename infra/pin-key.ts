/** The key under which PINs are hashed. It is kept outside the log, so that a copy of the log gives no PIN away. */
import { randomBytes } from 'node:crypto';
import { closeSync, existsSync, fsyncSync, linkSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const PIN_KEY_FILE = 'pin.key';

export function readKeyFile(folder: string): string | undefined {
  const file = join(folder, PIN_KEY_FILE);
  return existsSync(file) ? readFileSync(file, 'utf8').trim() || undefined : undefined;
}

/** The file appears whole or not at all, and of two processes that both make one, both get the first's. */
export function makeKeyFile(folder: string): string | undefined {
  const draft = join(folder, `${PIN_KEY_FILE}.${randomBytes(6).toString('hex')}`);
  try {
    writeFileSync(draft, `${randomBytes(32).toString('hex')}\n`, { mode: 0o600, flush: true });
    linkSync(draft, join(folder, PIN_KEY_FILE));
    syncFolder(folder);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  } finally {
    rmSync(draft, { force: true });
  }
  return readKeyFile(folder);
}

function syncFolder(folder: string): void {
  if (process.platform === 'win32') return;
  const descriptor = openSync(folder, 'r');
  fsyncSync(descriptor);
  closeSync(descriptor);
}
