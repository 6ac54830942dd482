/** The ledger cannot run, for a reason that an operator can act on. The message says what to do. */
export class LedgerError extends Error {
  override name = 'LedgerError';
}

/** The store cannot be reached or written just now. The same commands may be sent again: none is counted twice. */
export class StoreUnavailableError extends LedgerError {
  override name = 'StoreUnavailableError';
}

/** One stream has lost events, or has one that is not what was written. The rest of the store may be sound. */
export class DamagedStreamError extends LedgerError {
  override name = 'DamagedStreamError';

  constructor(
    readonly stream: string,
    message: string,
  ) {
    super(message);
  }
}
