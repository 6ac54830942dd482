/** Importing is another way in, so the server does not load it: whoever starts the server hands it over. */
import type { z } from 'zod';
import type { Profile, ReadOptions } from '../../infra/files/profile';
import type { FileSource } from '../../infra/files/source';
import type { Ledger } from '../core/ledger/ledger';
import { notFound } from './problems';
import type * as schemas from './schemas/imports';

export interface Importer {
  importFile: (
    ledger: Ledger,
    file: FileSource,
    options: ReadOptions & { sender: string },
  ) => Promise<z.output<typeof schemas.importSummary>>;
  proposeProfile: (
    ledger: Ledger,
    file: FileSource,
    options: ReadOptions,
  ) => Promise<z.output<typeof schemas.proposal>>;
  listProfiles: (ledger: Ledger) => Promise<z.output<typeof schemas.namedProfile>[]>;
  profileNamed: (ledger: Ledger, name: string) => Promise<Profile>;
  keepProfile: (ledger: Ledger, name: string, profile: Profile, by: string) => Promise<void>;
}

const none = (): Promise<never> => Promise.reject(notFound('this server takes no files'));

export const NO_IMPORTER: Importer = {
  importFile: none,
  proposeProfile: none,
  listProfiles: none,
  profileNamed: none,
  keepProfile: none,
};
