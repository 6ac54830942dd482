import type { Head } from '../../../../domain/account/head';
import type { Catalog } from '../../../../domain/plans/catalog';
import type { Family } from '../../../../domain/timeline/family';
import type { Explained } from '../../../../domain/timeline/telling';

/** What the sentences need to know of the account. */
export interface AccountContext extends Omit<Explained, 'outcome'> {
  head: Head;
  family: Family;
  catalog: Catalog;
}
