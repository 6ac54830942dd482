/** A person corrects the proposed mapping here, with the file's first rows in sight. */
import type { ReactNode } from 'react';
import { titleOf } from '../../../../domain/words';
import { Card } from '../../ui/card';
import { type Choice, Input, Select } from '../../ui/fields';
import { Table } from '../../ui/table';
import type { FieldRule, Profile, Proposal } from './types';

/** A column's choice begins with this, so that no name can be taken for another kind of choice. */
const COLUMN = 'column:';
const CONSTANT = 'constant';
const QUANTITIES = ['seconds', 'bytes', 'quantity'];
const USUAL = ['id', 'account', 'sim', 'at', 'service', 'dialled', 'destination', 'seconds', 'bytes'];
const LABELS: Record<string, string> = {
  at: 'Time',
  seconds: 'Duration',
  bytes: 'Volume',
  dialled: 'Number dialled',
  country: 'Dialled in',
};

const labelOf = (field: string): string => LABELS[field] ?? titleOf(field);
const columnsOf = ({ column, join, sum }: FieldRule = {}): string[] =>
  join ?? sum ?? (column === undefined ? [] : [column]);

interface FieldProps {
  field: string;
  rule: FieldRule | undefined;
  proposal: Proposal;
  change: (rule: FieldRule | undefined) => void;
}

function columnChoices({ columns }: Proposal, say = (title: string): string => title): Choice[] {
  return columns.map(({ name, title }) => [COLUMN + name, say(title || `Column ${name}`)]);
}

function Source({ field, rule, proposal, change }: FieldProps): ReactNode {
  const [first, second] = columnsOf(rule);
  const { unit, unitColumn } = rule ?? {};
  const choose = (chosen: string, other: string | undefined): void => {
    if (!chosen.startsWith(COLUMN)) return change(chosen === CONSTANT ? { value: '' } : undefined);
    const column = chosen.slice(COLUMN.length);
    const both = other === undefined ? { column } : { [field === 'at' ? 'join' : 'sum']: [column, other] };
    change({ ...both, unit, unitColumn });
  };
  const words = proposal.choices.words[field];
  const setValue = ({ target }: { target: { value: string } }): void => change({ value: target.value });
  const constant = { label: `${labelOf(field)} of every row`, value: rule?.value, onChange: setValue, required: true };
  return (
    <>
      <Select
        label={labelOf(field)}
        value={first === undefined ? (rule ? CONSTANT : '') : COLUMN + first}
        choices={[
          ['', 'Not in the file'],
          ...columnChoices(proposal),
          ...(field === 'pin' ? [] : [[CONSTANT, 'The same in every row…'] as const]),
        ]}
        onChange={({ target }) => choose(target.value, second)}
      />
      {rule?.value !== undefined &&
        (words ? (
          <Select {...constant} choices={[['', 'Choose one'], ...words.map((word): Choice => [word, word])]} />
        ) : (
          <Input {...constant} />
        ))}
      {first !== undefined && (field === 'at' || field === 'bytes') && (
        <Select
          label={field === 'at' ? 'With the time of day in' : 'Added to'}
          value={second === undefined ? '' : COLUMN + second}
          choices={[['', 'No other column'], ...columnChoices(proposal)]}
          onChange={({ target }) =>
            choose(COLUMN + first, target.value ? target.value.slice(COLUMN.length) : undefined)
          }
        />
      )}
    </>
  );
}

/** A unit is never assumed: it must be chosen, unless every cell names its own. */
function Unit({ field, rule = {}, proposal, change }: FieldProps): ReactNode {
  const units = proposal.choices.units[field] ?? [];
  const index = proposal.columns.findIndex(({ name }) => name === columnsOf(rule)[0]);
  const isInCells = proposal.rows.every(({ cells }) => /^$|\p{L}|:.*:/u.test(cells[index] ?? ''));
  const known = units.find((unit) => unit === rule.unit) ?? '';
  return (
    <Select
      label={`${labelOf(field)} is in`}
      required={!isInCells}
      value={rule.unitColumn === undefined ? known : COLUMN + rule.unitColumn}
      choices={[
        ['', isInCells ? 'The unit in each cell' : 'Choose one'],
        ...units.map((unit): Choice => [unit, unit]),
        ...columnChoices(proposal, (title) => `The unit under ${title}`),
      ]}
      onChange={({ target: { value } }) => {
        const isColumn = value.startsWith(COLUMN);
        change({
          ...rule,
          unit: (!isColumn && value) || undefined,
          unitColumn: isColumn ? value.slice(COLUMN.length) : undefined,
        });
      }}
    />
  );
}

function Meanings({ field, rule = {}, proposal, change }: FieldProps): ReactNode {
  const known = proposal.choices.words[field];
  const written = proposal.columns.find(({ name }) => name === rule.column)?.words ?? [];
  const map = new Map(Object.entries(rule.map ?? {}));
  const choose = (word: string, meaning: string): void => {
    const pairs = [...new Map(map).set(word, meaning)].filter(([, each]) => each !== '');
    change({ ...rule, map: Object.fromEntries(pairs) });
  };
  return written
    .filter((word) => known && !known.includes(word.toLowerCase()))
    .map((word) => (
      <Select
        key={word}
        label={`“${word}” means`}
        value={map.get(word) ?? ''}
        choices={[['', 'As it is written'], ...(known ?? []).map((each): Choice => [each, each])]}
        onChange={({ target }) => choose(word, target.value)}
      />
    ));
}

export function Mapping({
  proposal,
  profile,
  onChange,
}: {
  proposal: Proposal;
  profile: Profile;
  onChange: (profile: Profile) => void;
}): ReactNode {
  const { columns, rows, choices } = proposal;
  const rules = profile.fields ?? {};
  const lineOf = (field: string): ReactNode => {
    const rule = rules[field];
    const change = (changed: FieldRule | undefined): void => {
      const others = Object.fromEntries(Object.entries(rules).filter(([name]) => name !== field));
      onChange({ ...profile, fields: changed ? { ...others, [field]: changed } : others });
    };
    const props = { field, rule, proposal, change };
    return (
      <div className="filters" key={field}>
        <Source {...props} />
        {QUANTITIES.includes(field) && columnsOf(rule).length > 0 && <Unit {...props} />}
        <Meanings {...props} />
      </div>
    );
  };
  const isUsage = profile.kind === 'usage';
  const isUsual = (field: string): boolean =>
    !isUsage || USUAL.includes(field) || field in (proposal.profile.fields ?? {});
  return (
    <>
      <Card title="The file's first rows">
        <Table
          label="The file's first rows"
          rows={rows}
          columns={columns.map(({ name }, index) => ({
            title: name,
            cell: ({ cells }: (typeof rows)[number]) => <span className="nowrap">{cells[index]}</span>,
          }))}
        />
      </Card>
      <Card title="Map the columns" about="This is a guess from the titles and the first rows. Check each line." padded>
        <div className="stack">{choices.fields.filter(isUsual).map(lineOf)}</div>
        {isUsage && (
          <>
            <div className="filters">
              <Select
                label="Each row is"
                value={profile.runningTotal ? 'total' : ''}
                choices={[
                  ['', 'A finished record'],
                  ['total', 'A total that may grow'],
                ]}
                onChange={({ target }) => onChange({ ...profile, runningTotal: target.value ? true : undefined })}
              />
            </div>
            <details>
              <summary>More fields</summary>
              <div className="stack">{choices.fields.filter((field) => !isUsual(field)).map(lineOf)}</div>
            </details>
          </>
        )}
      </Card>
    </>
  );
}
