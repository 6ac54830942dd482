/** Profiles by name: the shipped ones, and those that people have saved in the ledger. */
import { FileError } from '../../infra/files/file-error';
import { type Profile, parseProfile } from '../../infra/files/profile';
import { type SavedProfile, saveProfile, savedProfiles } from '../core/ledger/imports/profiles';
import type { Ledger } from '../core/ledger/ledger';
import { type KnownLayout, shippedLayouts } from './recognise';

/** With no dot or slash, `--profile` tells it from a file. */
const PROFILE_NAME = /^[\p{L}\p{N}]([\p{L}\p{N} _-]{0,62}[\p{L}\p{N}])?$/u;

type Listed = KnownLayout & Partial<Pick<SavedProfile, 'savedAt' | 'savedBy'>>;

export async function savedLayouts(ledger: Ledger): Promise<Listed[]> {
  return (await savedProfiles(ledger)).map(({ name, profile, ...saved }) => {
    const title = `the saved profile "${name}"`;
    return { name, title, profile: parseProfile(JSON.stringify({ ...profile, title: name }), title), ...saved };
  });
}

export async function listProfiles(ledger: Ledger): Promise<Listed[]> {
  return [...(await shippedLayouts()), ...(await savedLayouts(ledger))];
}

export async function profileNamed(ledger: Ledger, name: string): Promise<Profile> {
  const layouts = await listProfiles(ledger);
  const found = layouts.find((each) => each.name === name) ?? layouts.find((each) => each.name === name.toLowerCase());
  if (found) return found.profile;
  throw new FileError(
    `there is no profile "${name}": give ${layouts.map((each) => each.name).join(', ')}, or a YAML file`,
  );
}

export async function keepProfile(ledger: Ledger, name: string, profile: Profile, by: string): Promise<void> {
  if (!PROFILE_NAME.test(name))
    throw new FileError("a profile's name has up to 64 letters, digits, spaces, hyphens and underscores");
  if ((await shippedLayouts()).some((shipped) => shipped.name === name.toLowerCase()))
    throw new FileError(`"${name}" is the name of a shipped profile: choose another`);
  if (profile.fields?.pin?.value ?? profile.fields?.pin?.default)
    throw new FileError('a saved profile may not hold a PIN');
  await saveProfile(ledger, name, JSON.parse(JSON.stringify(profile)) as SavedProfile['profile'], by);
}
