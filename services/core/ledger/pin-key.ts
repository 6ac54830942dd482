import { randomUUID } from 'node:crypto';
import { formatInstant } from '../../../domain/calendar';
import type { PinHasher } from '../../../domain/commands/parse';
import type { LedgerBody } from '../../../domain/events/ledger';
import { hashPin, pinKeyId } from '../../../domain/pins';
import { LedgerError } from '../../../infra/errors';
import { PIN_KEY_FILE, makeKeyFile, readKeyFile } from '../../../infra/pin-key';
import { type LedgerContext, SYSTEM, retryOnConflict } from './context';

export interface PinKeySource {
  key?: string;
  /** Where a key file is read from, or made, if no key is given. */
  folder?: string;
  /** A dry run makes no key file: a ledger that has no key yet borrows one. */
  isDryRun?: boolean;
}

/**
 * The key is looked for only when a command holds a PIN, so a ledger that has lost it still rates usage. The log records
 * the id of the first key used, and any other is refused: under it, every PIN would seem unknown.
 */
export function pinHasher(context: LedgerContext, { key: given, folder, isDryRun }: PinKeySource): Promise<PinHasher> {
  return retryOnConflict(async () => {
    const ledger = await context.streams.ledger();
    const recorded = ledger.value.pinKeyId;
    const key =
      given ||
      (folder && (readKeyFile(folder) ?? (recorded ? undefined : isDryRun ? randomUUID() : makeKeyFile(folder))));
    const places = `AIRLEDGER_PIN_KEY${folder ? ` or the file ${PIN_KEY_FILE} in ${folder}` : ''}`;
    if (!key) {
      throw new LedgerError(
        recorded
          ? `the PIN key with id ${recorded} is missing: put it back in ${places}. No PIN works without it`
          : `PINs need a key: set ${places} to a long random secret, and keep it`,
      );
    }
    const keyId = pinKeyId(key);
    if (recorded && recorded !== keyId)
      throw new LedgerError(
        `this ledger's PIN key has id ${recorded}, but the one in ${places} has id ${keyId}: put the right key back`,
      );
    const body: LedgerBody = { type: 'pin-key-recorded', at: formatInstant(context.now()), by: SYSTEM, keyId };
    return recorded || (await context.streams.append(ledger, [body])) ? (pin) => hashPin(key, pin) : undefined;
  });
}
