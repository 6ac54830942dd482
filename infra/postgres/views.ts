/** Views of the read models for Grafana and psql, in a schema of their own. docs/stores.md describes each. */
import { DatabaseError, escapeLiteral } from 'pg';
import type { Run } from './database';

export const VIEW_SCHEMA = 'reports';

const VIEWS: Record<string, string> = {};

/** SQLSTATEs for a table or column that is not there. */
const NOT_BUILT = new Set(['42P01', '42703']);

/**
 * Makes the views that are missing or out of date. Replacing one keeps its grants and whatever is built on it, and
 * allows new columns only at the end. One whose table is yet to be built waits for the write that builds it.
 */
export async function syncViews(run: Run): Promise<void> {
  const { rows } = await run<{ name: string; source: string | null }>(
    `SELECT relname AS name, obj_description(oid, 'pg_class') AS source FROM pg_class WHERE relnamespace = $1::regnamespace`,
    [VIEW_SCHEMA],
  );
  for (const [name, source] of Object.entries(VIEWS)) {
    if (rows.some((row) => row.name === name && row.source === source)) continue;
    const view = `${VIEW_SCHEMA}.${name}`;
    await run('SAVEPOINT view');
    try {
      await run(`CREATE OR REPLACE VIEW ${view} AS ${source}; COMMENT ON VIEW ${view} IS ${escapeLiteral(source)}`);
    } catch (error) {
      if (!(error instanceof DatabaseError && NOT_BUILT.has(error.code ?? ''))) throw error;
      await run('ROLLBACK TO view');
    }
  }
}
