import type { ReactNode } from 'react';
import { path, post, request } from '../../api/client';
import { useAll } from '../../api/queries';
import { FormDialog } from '../../forms/form-dialog';
import { Opener } from '../../forms/opener';
import { useIsOperator } from '../../shell/me';
import { Card } from '../../ui/card';
import { Input } from '../../ui/fields';
import { Table } from '../../ui/table';
import { Time } from '../../ui/time';
import type { KnownLayout, Profile } from './types';

export type NamedProfile = KnownLayout & { savedAt?: string };

export function SaveProfile({ profile }: { profile: Profile }): ReactNode {
  const about = profile.columns
    ? 'A file with the same columns will then be read this way, with no settings.'
    : 'The file has no header to be known by, so choose this layout by its name next time.';
  const save = async (name = ''): Promise<string> => {
    await post('/import-profiles', { name, profile });
    return `Saved as ${name}.`;
  };
  return (
    <Opener label="Save the layout">
      {(close) => (
        <FormDialog
          title="Save this layout"
          about={about}
          action="Save"
          onClose={close}
          send={({ name }) => save(name)}
        >
          <Input
            label="Name"
            name="name"
            hint="The carrier's, for one. It replaces any layout of that name."
            required
          />
        </FormDialog>
      )}
    </Opener>
  );
}

function Remove({ name }: { name: string }): ReactNode {
  const remove = async (): Promise<string> => {
    await request(path`/import-profiles/${name}`, {}, { method: 'DELETE' });
    return 'Removed.';
  };
  return (
    <Opener label="Remove" small>
      {(close) => (
        <FormDialog
          title={`Remove ${name}`}
          about="What was imported with it stays as it is."
          action="Remove"
          onClose={close}
          send={remove}
        />
      )}
    </Opener>
  );
}

export function SavedProfiles(): ReactNode {
  const isOperator = useIsOperator();
  const saved = useAll<NamedProfile>('/import-profiles').data?.filter(({ savedAt }) => savedAt) ?? [];
  if (saved.length === 0) return null;
  return (
    <Card title="Saved layouts" about="A file with these columns is recognised.">
      <Table
        label="Saved layouts"
        rows={saved}
        columns={[
          { title: 'Name', cell: ({ name }) => name },
          { title: 'Columns', cell: ({ profile }) => profile.columns?.join(', '), wide: true },
          { title: 'Saved', cell: ({ savedAt = '' }) => <Time at={savedAt} /> },
          isOperator && { title: 'Action', cell: ({ name }) => <Remove key={name} name={name} /> },
        ]}
      />
    </Card>
  );
}
