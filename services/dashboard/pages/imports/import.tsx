import type { ReactNode } from 'react';
import { Link, useParams } from 'react-router';
import { counted, titleOf } from '../../../../domain/words';
import { path, post } from '../../api/client';
import { useGet } from '../../api/queries';
import type { Preview as Figures } from '../../api/types';
import { FormDialog, type Values } from '../../forms/form-dialog';
import { Opener } from '../../forms/opener';
import { Preview } from '../../forms/preview';
import { useIsOperator } from '../../shell/me';
import { Badge } from '../../ui/badge';
import { Card } from '../../ui/card';
import { type Fact, Facts } from '../../ui/facts';
import { Input, Select } from '../../ui/fields';
import { Notice } from '../../ui/notice';
import { Page } from '../../ui/page';
import { Loaded } from '../../ui/states';
import { Time } from '../../ui/time';
import { TallyTiles } from './tallies';
import type { ImportRecord, ImportReversal } from './types';

type Answer = ImportReversal & { preview?: Figures };

function reversalWords({ reversed, dependents, restored, dismissed, refusals }: Answer, isUsage: boolean): string {
  const count = Object.values(reversed).reduce((sum, each) => sum + each, dependents);
  return [
    `${counted(count, isUsage ? 'record' : 'command')} reversed`,
    restored > 0 && `${counted(restored, 'earlier record')} in force again`,
    dismissed > 0 && `${counted(dismissed, 'item')} out of suspense`,
    refusals[0] && `${refusals.length} refused: ${refusals[0].message}`,
  ]
    .filter(Boolean)
    .join(', ');
}

function Undo({ record }: { record: ImportRecord }): ReactNode {
  const isUsage = record.kind === 'usage';
  const reverse = ({ reason, cascade }: Values, dryRun: boolean): Promise<Answer> =>
    post(path`/imports/${record.import}/reversal`, { reason, cascade: cascade !== undefined, dryRun });
  const preview = async (values: Values): Promise<ReactNode> => {
    const answer = await reverse(values, true);
    return (
      <>
        <Notice>This would leave {reversalWords(answer, isUsage)}.</Notice>
        <Preview answer={{ id: null, status: 'accepted', preview: answer.preview }} />
      </>
    );
  };
  return (
    <Opener label="Undo this import" hidden={record.status === 'reversed'}>
      {(close) => (
        <FormDialog
          title="Undo this import"
          about="All that it accepted is reversed, and the file can be imported again. An issued invoice is corrected on the next one."
          action="Undo"
          onClose={close}
          preview={preview}
          send={async (values) => `Undone: ${reversalWords(await reverse(values, false), isUsage)}.`}
        >
          <Input label="Reason" name="reason" required />
          {record.kind === 'accounts' && (
            <Select
              label="Later commands that depend on it"
              name="cascade"
              choices={[
                ['', 'Stop, and undo nothing'],
                ['yes', 'Reverse them too'],
              ]}
            />
          )}
        </FormDialog>
      )}
    </Opener>
  );
}

function settingText(name: string, value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value);
  if (name === 'profile') return 'title' in value ? String(value.title) : 'A mapping of its own';
  return (Array.isArray(value) ? value : Object.entries(value).map((pair) => pair.join('='))).join(', ');
}

function Details({ record }: { record: ImportRecord }): ReactNode {
  const { read, accepted, duplicate, refused, reversal, replaces } = record;
  const settings = Object.entries(record.settings).map(([name, value]): Fact => [
    titleOf(name),
    settingText(name, value),
  ]);
  const facts: Fact[] = [
    ['Import', <code>{record.import}</code>],
    ['Status', <Badge status={record.status} />],
    ['Holds', titleOf(record.kind)],
    ['Imported', <Time at={record.startedAt} />],
    ['By', record.sender],
    ['Replaces', replaces && <Link to={path`/imports/${replaces}`}>{replaces}</Link>],
    ['Undone', reversal && <Time at={reversal.at} />],
    ['Undone by', reversal?.by],
    ['Reason', reversal?.reason],
    ['Hash', <code title={record.hash}>{record.hash.slice(0, 16)}…</code>],
  ];
  return (
    <>
      {record.status === 'unfinished' && (
        <Notice tone="warn">
          It is still running, or was cut short. Import the same file again to finish it, or undo it.
        </Notice>
      )}
      {read && accepted && duplicate && refused && (
        <TallyTiles
          tallies={{ read, accepted, duplicate, refused }}
          file={record.file}
          isUsage={record.kind === 'usage' && !reversal}
        />
      )}
      <div className="columns">
        <Card title="The import" padded>
          <Facts facts={facts} />
        </Card>
        <Card title="Settings" padded>
          {settings.length > 0 ? <Facts facts={settings} /> : <p className="muted">The file needed none.</p>}
        </Card>
      </div>
    </>
  );
}

export function ImportPage(): ReactNode {
  const query = useGet<ImportRecord>(path`/imports/${useParams().import ?? ''}`);
  const isOperator = useIsOperator();
  return (
    <Page
      title={query.data?.file ?? 'Import'}
      back={['Imports', '/imports']}
      actions={isOperator && query.data && <Undo record={query.data} />}
    >
      <Loaded query={query}>{(record) => <Details record={record} />}</Loaded>
    </Page>
  );
}
