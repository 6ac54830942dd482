import { z } from 'zod';
import { FileError } from '../../../infra/files/file-error';
import { shippedProfile } from '../../../infra/files/profile';
import { importFile } from '../../import/import-file';
import { Problem, invalidRequest } from '../problems';
import { OPERATORS, route } from '../route';
import { importSummary } from '../schemas/imports';
import { flag, someName } from '../schemas/query';

const setting = z.string().regex(/^[^=]+=.+$/, 'must be like service=voice');

const defaultsOf = (settings: string | string[] = []): Record<string, string> =>
  Object.fromEntries([settings].flat().map((text) => text.split(/=(.+)/, 2) as [string, string]));

export const importRoutes = [
  route('POST /v1/imports', {
    roles: OPERATORS,
    summary: 'Import a file of usage, accounts or PINs',
    description: 'The body is the file itself: CSV, TSV, xlsx or gzip. Importing it again changes nothing.',
    takes: 'file',
    query: z.strictObject({
      dryRun: flag.describe('Decide every row, and record nothing'),
      name: someName.describe("The file's name, for messages and suspense"),
      timeZone: someName.describe('Of times that have no offset'),
      profile: someName.describe('A shipped layout: asterisk, freeswitch'),
      default: z
        .union([setting, z.array(setting)])
        .optional()
        .describe('`field=value`, for rows that lack it'),
      dateOrder: z.enum(['day-first', 'month-first', 'year-first']).optional(),
      decimal: z.enum(['point', 'comma']).optional(),
      kind: z.enum(['usage', 'accounts', 'pins']).optional(),
      encoding: someName,
      delimiter: z.string().optional(),
      sheet: someName,
    }),
    response: importSummary,
    async handle({ ledger, caller, query, request }) {
      const { name = 'upload', profile, default: defaults, ...settings } = query;
      const bytes = request.body as Buffer | undefined;
      if (!bytes?.length) throw invalidRequest('the body is empty: send the file as the body');
      if (request.headers['content-type']?.startsWith('multipart/'))
        throw new Problem(415, 'unsupported-media-type', 'send the file itself as the body, not as part of a form');
      try {
        return await importFile(
          ledger,
          { name, bytes },
          {
            ...settings,
            profile: profile === undefined ? undefined : await shippedProfile(profile),
            defaults: defaultsOf(defaults),
            sender: caller.sender,
          },
        );
      } catch (error) {
        throw error instanceof FileError ? new Problem(422, 'unreadable-file', error.message) : error;
      }
    },
  }),
];
