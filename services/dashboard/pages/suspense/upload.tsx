import { useMutation } from '@tanstack/react-query';
import type { ReactNode, SyntheticEvent } from 'react';
import { type Params, request } from '../../api/client';
import { refresh } from '../../api/queries';
import type { ImportSummary } from '../../api/types';
import { counted } from '../../format/figures';
import { Card } from '../../ui/card';
import { type Choice, Input, Select } from '../../ui/fields';
import { Notice } from '../../ui/notice';
import { Page } from '../../ui/page';
import { ImportReport } from './import-report';

interface Upload {
  file: File;
  settings: Params;
  dryRun: boolean;
}

const LAYOUTS: Choice[] = [
  ['', 'Standard'],
  ['asterisk', 'Asterisk'],
  ['freeswitch', 'FreeSWITCH'],
];
const DATE_ORDERS: Choice[] = [
  ['', 'Automatic'],
  ['day-first', 'Day first'],
  ['month-first', 'Month first'],
  ['year-first', 'Year first'],
];
const DECIMALS: Choice[] = [
  ['', 'Automatic'],
  ['point', 'Point'],
  ['comma', 'Comma'],
];
const ZONES: Choice[] = [
  ['', 'As in the file'],
  ...['UTC', ...Intl.supportedValuesOf('timeZone')].map((zone): Choice => [zone, zone]),
];

async function send({ file, settings, dryRun }: Upload): Promise<ImportSummary> {
  const init = { method: 'POST', body: file, headers: { 'content-type': 'application/octet-stream' } };
  return (
    await request('/imports', { ...settings, name: file.name.trim().slice(-128), dryRun }, init)
  ).json() as Promise<ImportSummary>;
}

/** The import is offered only for the very file and settings that the dry run was made with. */
export function UploadPage(): ReactNode {
  const trial = useMutation({ mutationFn: send });
  const real = useMutation({ mutationFn: send, onSettled: refresh });
  const forget = (): void => [trial, real].forEach(({ reset }) => reset());
  const submit = (event: SyntheticEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const { file, ...settings } = Object.fromEntries(new FormData(event.currentTarget));
    real.reset();
    trial.mutate({ file: file as File, settings: settings as Params, dryRun: true });
  };
  const summary = real.data ?? trial.data;
  const error = real.error ?? trial.error;
  return (
    <Page
      title="Upload usage"
      back={['Suspense', '/suspense']}
      about="CSV, TSV, xlsx or gzip. A file that is imported twice charges nothing twice."
    >
      <Card padded>
        <form onSubmit={submit} onChange={forget}>
          <fieldset className="filters" disabled={real.isPending}>
            <Input label="File" name="file" type="file" required />
            <Select label="Layout" name="profile" choices={LAYOUTS} />
            <Select label="Time zone" name="timeZone" choices={ZONES} />
            <Select label="Dates" name="dateOrder" choices={DATE_ORDERS} />
            <Select label="Decimal mark" name="decimal" choices={DECIMALS} />
            <button className={summary ? 'button' : 'button primary'} aria-disabled={trial.isPending}>
              {trial.isPending ? 'Reading…' : 'Dry run'}
            </button>
          </fieldset>
        </form>
      </Card>
      {error && <Notice tone="bad">{error.message}</Notice>}
      {real.data && <Notice tone="good">Imported: {counted(real.data.accepted.rows, 'row')} accepted.</Notice>}
      {trial.isSuccess && !real.data && (
        <Notice>
          <div className="row between">
            This was a dry run, and nothing has been recorded.
            <button
              className="button primary"
              disabled={real.isPending}
              onClick={() => real.mutate({ ...trial.variables, dryRun: false })}
            >
              {real.isPending ? 'Importing…' : `Import ${counted(trial.data.read.rows, 'row')}`}
            </button>
          </div>
        </Notice>
      )}
      {summary && <ImportReport summary={summary} />}
    </Page>
  );
}
