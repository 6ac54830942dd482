// Wrote 0.1.0-invoices.json, from a built checkout of that release: node make-invoices.mjs CHECKOUT. The file never changes.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { early } from '../../fixtures/format-1/commands.mjs';
import { invoiceEventsOf } from './describe.cjs';

const { Ledger } = createRequire(import.meta.url)(resolve(process.argv[2], 'dist/services/ledger/ledger'));
const db = mkdtempSync(join(tmpdir(), 'airledger-released-'));

// They follow the first two batches of 0.1.0.json.
const commands = early.filter(({ type }) => type === 'issue-invoice');
const { batches } = createRequire(import.meta.url)('./0.1.0.json');
const events = await invoiceEventsOf(Ledger, db, [...batches.slice(0, 2), commands]);
writeFileSync(new URL('0.1.0-invoices.json', import.meta.url), `${JSON.stringify({ commands, events }, null, 2)}\n`);
rmSync(db, { recursive: true });
