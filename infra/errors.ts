/** The ledger cannot run, for a reason that an operator can act on. The message says what to do. */
export class LedgerError extends Error {
  override name = 'LedgerError';
}

/** The store cannot be reached or written just now. The same commands may be sent again: none is counted twice. */
export class StoreUnavailableError extends LedgerError {
  override name = 'StoreUnavailableError';
}
