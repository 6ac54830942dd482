import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives a function that makes empty folders, which go when the enclosing block has run. */
export function useFolders() {
  const root = mkdtempSync(join(tmpdir(), 'airledger-stores-'));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  return () => mkdtempSync(join(root, 'store-'));
}
