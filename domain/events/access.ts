/** The events of the stream that holds the API's keys. */
import type { Body } from './envelope';

export const ROLES = ['operator', 'producer', 'distributor', 'auditor'] as const;
export type Role = (typeof ROLES)[number];

export interface KeyCreated extends Body {
  type: 'key-created';
  key: string;
  role: Role;
  distributor?: string;
  name?: string;
  /** SHA-256 of the token, which is 256 random bits and is kept nowhere. */
  tokenHash: string;
  /** Seals the positions of the log that are handed to a key which may not read the log. */
  salt: string;
}

export type AccessBody = KeyCreated | (Body & { type: 'key-revoked'; key: string });
