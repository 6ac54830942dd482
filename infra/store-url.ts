import { LedgerError } from './errors';

/** A password with a bare `/`, `?` or `#` would be read as part of the host or path, which errors do show. */
export function refuseUnescapedPassword(url: string): void {
  if (/:\/\/[^/?#]*[/?#].*@/s.test(url)) {
    throw new LedgerError(
      "The store's URL has an @ after its host. Percent-encode any @, /, ? or # in its user name, password and options.",
    );
  }
}
