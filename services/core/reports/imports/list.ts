import type { ImportRecord } from '../../../../domain/imports/record';
import type { Tables } from '../../../../infra/read-db/read-db';
import type { IMPORTS } from '../../../../projections/imports';
import { recordOfRow } from '../../ledger/imports/records';
import type { Ledger } from '../../ledger/ledger';
import { type Page, type PageWanted, pageOf } from '../paging';

export async function pageOfImports(ledger: Ledger, wanted: PageWanted): Promise<Page<ImportRecord>> {
  const query = (await ledger.current()).query.withTables<Tables<typeof IMPORTS>>().selectFrom('imports');
  const { rows, next } = await pageOf(query.select('record'), ['started_at', 'import'], wanted);
  return { rows: rows.map(recordOfRow), next };
}

/** Oldest first. */
export async function* listImports(ledger: Ledger): AsyncGenerator<ImportRecord> {
  let after: PageWanted['after'];
  do {
    const page = await pageOfImports(ledger, { after, limit: 1_000 });
    yield* page.rows;
    after = page.next;
  } while (after);
}
