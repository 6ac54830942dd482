import { z } from 'zod';
import * as field from '../../../domain/commands/fields';
import { Refusal } from '../../../domain/refusal';
import { CloseMatch, FileError, UnknownLayout } from '../../../infra/files/file-error';
import { HASH_ROWS, KINDS, ON_MATCH, type ReadOptions, parseProfile } from '../../../infra/files/profile';
import type { FileSource } from '../../../infra/files/source';
import { DATE_ORDERS } from '../../../infra/files/values/dates';
import { DECIMAL_MARKS } from '../../../infra/files/values/numbers';
import { removeProfile } from '../../core/ledger/imports/profiles';
import { findImport } from '../../core/ledger/imports/records';
import { reverseImport } from '../../core/ledger/imports/reversal';
import type { Ledger } from '../../core/ledger/ledger';
import { pageOfImports } from '../../core/reports/imports/list';
import { previewOf } from '../../core/reports/preview';
import { listOf, pageWanted } from '../cursors';
import { Problem, invalidRequest, notFound } from '../problems';
import type { Preview } from '../responses';
import { type Call, OPERATORS, STAFF, route } from '../route';
import { list } from '../schemas/common';
import * as schemas from '../schemas/imports';
import { flag, order, paging, someName } from '../schemas/query';

const repeated = (one: z.ZodString): z.ZodOptional<z.ZodType<string[]>> =>
  z.union([one.transform((text) => [text]), z.array(one)]).optional();

const reading = z.strictObject({
  name: someName.describe("The file's name, for messages and suspense"),
  timeZone: someName.describe('Of times that have no offset'),
  country: someName.describe('Where numbers without a country code were dialled, like RU; or `none`'),
  default: repeated(z.string().regex(/^[^=]+=.+$/, 'must be like service=voice')).describe(
    '`field=value`, for rows that lack it',
  ),
  unit: repeated(z.string()).describe('Of quantities that have none in the file'),
  ignore: repeated(z.string()).describe('A column to leave out, though it seems to matter'),
  idPrefix: someName.describe("Put before each of the file's ids"),
  dateOrder: z.enum(DATE_ORDERS).optional(),
  decimal: z.enum(DECIMAL_MARKS).optional(),
  hashRows: z.enum(HASH_ROWS).optional().describe('What to do with a record that begins with #'),
  mixedPinLengths: flag,
  kind: z.enum(KINDS).optional(),
  encoding: someName,
  delimiter: z.string().optional(),
  sheet: someName,
});

function uploadOf<Q extends z.output<typeof reading>>({ query, request }: Call<unknown, Q>): [FileSource, ReadOptions] {
  const { name = 'upload', default: given, unit: units, ...settings } = query;
  const bytes = request.body as Buffer | undefined;
  if (!bytes?.length) throw invalidRequest('the body is empty: send the file as the body');
  if (request.headers['content-type']?.startsWith('multipart/'))
    throw new Problem(415, 'unsupported-media-type', 'send the file itself as the body, not as part of a form');
  const defaults = given && Object.fromEntries(given.map((text) => text.split(/=(.+)/, 2) as [string, string]));
  return [
    { name, bytes },
    { ...(settings as ReadOptions), units, defaults },
  ];
}

/** An unknown layout keeps the code that it has always had, and is told apart by `unknownLayout`. */
async function orProblem<T>(work: () => Promise<T>, code = 'unreadable-file'): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof CloseMatch)
      throw new Problem(409, error.canSkip ? 'close-match' : 'imported-otherwise', error.message, {
        imports: error.imports,
      });
    if (!(error instanceof FileError)) throw error;
    throw new Problem(422, code, error.message, error instanceof UnknownLayout ? { unknownLayout: true } : {});
  }
}

const importPath = z.object({ import: field.name });
const noSuchImport = (id: string): Problem => notFound(`there is no import "${id}"`);

export const importRoutes = [
  route('POST /v1/imports', {
    roles: OPERATORS,
    summary: 'Import a file of usage, accounts, PINs or payments',
    description:
      'The body is the file itself: CSV, TSV, JSON, xlsx or gzip. Importing it again changes nothing. Rows that closely match recorded usage stop it with 409, until `onMatch` says what to do.',
    takes: 'file',
    query: reading.extend({
      dryRun: flag.describe('Decide every row, and record nothing'),
      profile: someName.describe('A shipped or saved profile. Without it, the layout is recognised from the file'),
      mapping: z.string().optional().describe('A profile itself, as JSON or YAML'),
      onMatch: z.enum(ON_MATCH).optional(),
      replace: flag.describe('The file re-issues an earlier one'),
      replaces: someName.describe('The same, naming the import'),
      keepMissing: flag.describe('Keep the records that a re-issued file lacks'),
    }),
    response: schemas.importSummary,
    handle: (call) =>
      orProblem(async () => {
        const { ledger, caller, query, importer } = call;
        const [source, options] = uploadOf(call);
        const named = query.profile === undefined ? undefined : await importer.profileNamed(ledger, query.profile);
        const profile = query.mapping === undefined ? named : parseProfile(query.mapping, 'the mapping');
        return importer.importFile(ledger, source, { ...options, profile, sender: caller.sender });
      }),
  }),

  route('POST /v1/imports/proposal', {
    roles: OPERATORS,
    summary: 'Propose a profile for a file',
    description: 'It records nothing. Correct the profile, then send it as `mapping`, or save it.',
    takes: 'file',
    query: reading,
    response: schemas.proposal,
    handle: (call) => orProblem(() => call.importer.proposeProfile(call.ledger, ...uploadOf(call))),
  }),

  route('GET /v1/imports', {
    roles: STAFF,
    summary: 'Imports, by when they began',
    query: z.strictObject({ order, ...paging }),
    response: list(schemas.importRecord),
    handle: async ({ ledger, query }) =>
      listOf(await pageOfImports(ledger, pageWanted(query, ['integer', 'text'])), (row) => row),
  }),

  route('GET /v1/imports/:import', {
    roles: STAFF,
    summary: 'One import',
    params: importPath,
    response: schemas.importRecord,
    async handle({ ledger, params }) {
      const record = await findImport(ledger, params.import);
      if (!record) throw noSuchImport(params.import);
      return record;
    },
  }),

  route('POST /v1/imports/:import/reversal', {
    roles: OPERATORS,
    summary: 'Undo an import',
    description: 'Reverses all that it accepted, and lets its file be imported again.',
    params: importPath,
    body: z.strictObject({
      reason: field.text.optional(),
      cascade: z.boolean().optional().describe('Also reverse later commands that depend on its accounts'),
      dryRun: z.boolean().optional().describe('Answer with a `preview`, and record nothing'),
    }),
    response: schemas.importReversal,
    async handle({ ledger, caller, params, body: { dryRun, ...wanted } }) {
      const reverse = (books: Ledger): ReturnType<typeof reverseImport> =>
        reverseImport(books, params.import, wanted, caller.sender);
      const { answer, preview } = dryRun
        ? await previewOf(ledger, reverse)
        : { answer: await reverse(ledger), preview: undefined };
      if (answer instanceof Refusal)
        throw answer.code === 'unknown-import' ? noSuchImport(params.import) : Problem.of(answer);
      return { ...answer, preview: preview as Preview | undefined };
    },
  }),

  route('GET /v1/import-profiles', {
    roles: STAFF,
    summary: 'The shipped and the saved profiles',
    response: list(schemas.namedProfile),
    handle: async ({ ledger, importer }) => ({ items: await importer.listProfiles(ledger), next: null }),
  }),

  route('POST /v1/import-profiles', {
    roles: OPERATORS,
    summary: 'Save a profile under a name',
    description: 'It takes the place of any of that name. A file whose header is its `columns` is then read by it.',
    body: z.strictObject({ name: field.name, profile: schemas.profile }),
    response: schemas.namedProfile,
    handle: ({ ledger, caller, importer, body: { name, profile } }) =>
      orProblem(async () => {
        const parsed = parseProfile(JSON.stringify(profile), 'the profile');
        await importer.keepProfile(ledger, name, parsed, caller.sender);
        return { name, title: name, profile: parsed };
      }, 'invalid-profile'),
  }),

  route('DELETE /v1/import-profiles/:name', {
    roles: OPERATORS,
    summary: 'Forget a saved profile',
    params: z.object({ name: field.name }),
    response: z.object({ removed: z.string() }),
    async handle({ ledger, caller, params: { name } }) {
      const refusal = await removeProfile(ledger, name, caller.sender);
      if (refusal) throw notFound(refusal.message);
      return { removed: name };
    },
  }),
];
