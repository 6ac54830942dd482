/** Profiles that are saved under a name. What a profile may say is for the importer to check. */
import { type EventOf, decodeEvent } from '../../../../domain/events/codec';
import { PROFILES_SUBJECT } from '../../../../domain/events/imports';
import { streamName } from '../../../../domain/events/streams';
import type { Json } from '../../../../domain/events/values';
import { Refusal } from '../../../../domain/refusal';
import { pagesOfStream } from '../../../../infra/log/reading';
import { type Books, appendTo } from './records';

export interface SavedProfile {
  name: string;
  profile: Record<string, Json | undefined>;
  savedAt: string;
  savedBy: string;
}

export async function savedProfiles({ log }: Pick<Books, 'log'>): Promise<SavedProfile[]> {
  const profiles = new Map<string, SavedProfile>();
  for await (const page of pagesOfStream(log, streamName('import', PROFILES_SUBJECT))) {
    for (const event of page.map((stored) => decodeEvent(stored) as EventOf<'import'>)) {
      if (event.type === 'profile-removed') profiles.delete(event.name);
      if (event.type !== 'profile-saved') continue;
      profiles.set(event.name, { name: event.name, profile: event.profile, savedAt: event.at, savedBy: event.by });
    }
  }
  return [...profiles.values()];
}

/** It takes the place of any profile of that name. */
export async function saveProfile(
  books: Books,
  name: string,
  profile: SavedProfile['profile'],
  by: string,
): Promise<void> {
  await appendTo(books, PROFILES_SUBJECT, { type: 'profile-saved', name, profile, by });
}

export async function removeProfile(books: Books, name: string, by: string): Promise<Refusal | undefined> {
  if (!(await savedProfiles(books)).some((saved) => saved.name === name))
    return new Refusal('unknown-profile', `there is no saved profile "${name}"`);
  await appendTo(books, PROFILES_SUBJECT, { type: 'profile-removed', name, by });
  return undefined;
}
