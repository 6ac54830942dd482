import { importFile } from './import-file';
import { keepProfile, listProfiles, profileNamed } from './profiles';
import { proposeProfile } from './proposal/propose';

/** What the HTTP server is handed, to take uploads. */
export const importer = { importFile, proposeProfile, listProfiles, profileNamed, keepProfile };
