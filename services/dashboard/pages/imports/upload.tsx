import { useMutation } from '@tanstack/react-query';
import { type ReactNode, type SyntheticEvent, useRef, useState } from 'react';
import { Link } from 'react-router';
import { counted } from '../../../../domain/words';
import { Problem, path, request } from '../../api/client';
import { refresh } from '../../api/queries';
import type { ImportSummary } from '../../api/types';
import { Card } from '../../ui/card';
import { Input } from '../../ui/fields';
import { Notice } from '../../ui/notice';
import { Page } from '../../ui/page';
import { ImportReport } from './import-report';
import { Mapping } from './mapping';
import { SaveProfile } from './saved-profiles';
import { BY_HAND, MainSettings, MoreSettings, inFormWords, queryOf } from './settings';
import type { Profile, Proposal } from './types';

interface Upload {
  file: File;
  settings: Record<string, string>;
  mapping?: Profile;
}

/** These go into a mapping, so that the saved layout needs no settings. */
const PROFILE_SETTINGS = [
  'timeZone',
  'country',
  'dateOrder',
  'decimal',
  'idPrefix',
  'hashRows',
  'encoding',
  'delimiter',
  'sheet',
];

async function send<T>(url: string, { file, settings }: Upload, more: Record<string, string>): Promise<T> {
  const query = queryOf({ ...settings, name: file.name.trim().slice(-128), ...more });
  const init = { method: 'POST', body: file, headers: { 'content-type': 'application/octet-stream' } };
  return (await request(`${url}?${query}`, {}, init)).json() as Promise<T>;
}

function importing(upload: Upload, dryRun: boolean): Promise<ImportSummary> {
  const mapped: Record<string, string> = upload.mapping ? { profile: '', mapping: JSON.stringify(upload.mapping) } : {};
  return send('/imports', upload, { ...mapped, dryRun: String(dryRun) });
}

/** A dry run, or for a layout that is not known, a mapping to correct first. */
async function attempt(upload: Upload): Promise<ImportSummary | Proposal> {
  const propose = (): Promise<Proposal> =>
    send('/imports/proposal', upload, { profile: '', onMatch: '', replaces: '' });
  if (upload.settings.profile === BY_HAND && !upload.mapping) return propose();
  return importing(upload, true).catch((error: unknown) => {
    if (error instanceof Problem && error.status === 422 && /has no column for/.test(error.message) && !upload.mapping)
      return propose();
    throw error;
  });
}

function Stopped({ error, decide }: { error: Error; decide: (onMatch: string) => void }): ReactNode {
  const code = error instanceof Problem ? error.code : undefined;
  if (code !== 'close-match' && code !== 'imported-otherwise')
    return <Notice tone="bad">{inFormWords(error.message)}</Notice>;
  const choice = (onMatch: string, label: string): ReactNode => (
    <button type="button" className="button" onClick={() => decide(onMatch)}>
      {label}
    </button>
  );
  return (
    <Notice tone="warn">
      <div className="stack">
        {error.message.replace(/ Give --.*$/, '')}
        <div className="row">
          {code === 'close-match' && choice('skip', 'Leave those rows out')}
          {choice('replace', 'Replace the earlier file')}
          {choice('accept', 'Charge them too')}
        </div>
      </div>
    </Notice>
  );
}

/** The import is offered only for the very file, settings and mapping that the dry run was made with. */
export function UploadPage(): ReactNode {
  const form = useRef<HTMLFormElement>(null);
  const [mapped, setMapped] = useState<{ proposal: Proposal; profile: Profile }>();
  const trial = useMutation({
    mutationFn: attempt,
    onSuccess: (answer) => 'profile' in answer && setMapped({ proposal: answer, profile: answer.profile }),
  });
  const real = useMutation({ mutationFn: (upload: Upload) => importing(upload, false), onSettled: refresh });

  const set = (name: string, value: string): void => {
    (form.current?.elements.namedItem(name) as HTMLInputElement).value = value;
  };
  const change = ({ target }: SyntheticEvent): void => {
    const { name } = target as HTMLInputElement;
    // What was decided about one file must not be done to the next.
    if (name === 'file') for (const decision of ['onMatch', 'replaces']) set(decision, '');
    [trial, real].forEach(({ reset }) => reset());
    if (['file', 'profile', 'kind', 'encoding', 'delimiter', 'sheet'].includes(name)) setMapped(undefined);
  };
  const submit = (event: SyntheticEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const { file, ...typed } = Object.fromEntries(new FormData(event.currentTarget));
    const settings = typed as Record<string, string>;
    const kept = Object.fromEntries(
      PROFILE_SETTINGS.filter((name) => settings[name]).map((name) => [name, settings[name]]),
    );
    real.reset();
    trial.mutate({ file: file as File, settings, mapping: mapped && { ...mapped.profile, ...kept } });
  };
  const decide = (onMatch: string): void => {
    set('onMatch', onMatch);
    form.current?.requestSubmit();
  };

  const tried = trial.data && 'read' in trial.data ? trial.data : undefined;
  const [summary, error, upload] = [real.data ?? tried, real.error ?? trial.error, trial.variables];
  const dryRun = (
    <button className={summary ? 'button' : 'button primary'} aria-disabled={trial.isPending}>
      {trial.isPending ? 'Reading…' : 'Dry run'}
    </button>
  );
  return (
    <Page
      title="Import a file"
      back={['Imports', '/imports']}
      about="Usage, accounts, PINs or payments, as CSV, TSV, JSON, xlsx or gzip. A file that is imported twice charges nothing twice."
    >
      <form ref={form} className="stack" onSubmit={submit} onChange={change}>
        <Card padded>
          <fieldset className="filters" disabled={real.isPending}>
            <Input label="File" name="file" type="file" required />
            <MainSettings />
            {!mapped && dryRun}
          </fieldset>
          <details>
            <summary>More settings</summary>
            <fieldset className="filters" disabled={real.isPending}>
              <MoreSettings />
            </fieldset>
          </details>
        </Card>
        {mapped && (
          <>
            <Mapping {...mapped} onChange={(profile) => setMapped({ ...mapped, profile })} />
            <div className="row">{dryRun}</div>
          </>
        )}
      </form>
      {error && <Stopped error={error} decide={decide} />}
      {summary && upload && (
        <Notice tone={real.data && 'good'}>
          <div className="row between">
            {real.data
              ? `Imported: ${counted(real.data.accepted.rows, 'row')} accepted.`
              : 'This was a dry run, and nothing has been recorded.'}
            <div className="row">
              {upload.mapping && <SaveProfile profile={upload.mapping} />}
              {real.data ? (
                <Link to={path`/imports/${real.data.import ?? ''}`}>See the import</Link>
              ) : (
                <button className="button primary" disabled={real.isPending} onClick={() => real.mutate(upload)}>
                  {real.isPending ? 'Importing…' : `Import ${counted(summary.read.rows, 'row')}`}
                </button>
              )}
            </div>
          </div>
        </Notice>
      )}
      {summary && <ImportReport summary={summary} />}
    </Page>
  );
}
