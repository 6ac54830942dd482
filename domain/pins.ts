/** PINs are money. They are made from a secure random source, and kept only as hashes under a key outside the log. */
import { createHmac, randomInt } from 'node:crypto';

/** A guess at 16 digits hits one of a million live PINs once in ten thousand million tries. */
export function newPin(): string {
  const half = (): string => String(randomInt(100_000_000)).padStart(8, '0');
  return half() + half();
}

export function hashPin(key: string, pin: string): string {
  return createHmac('sha256', key).update(`pin:${pin}`).digest('hex').slice(0, 40);
}

/** Names a key without giving it away. */
export function pinKeyId(key: string): string {
  return createHmac('sha256', key).update('key id').digest('hex').slice(0, 16);
}
