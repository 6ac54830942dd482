/** The settings of an upload. Most files need none, so the rarer ones are folded away. */
import type { ReactNode } from 'react';
import { useAll } from '../../api/queries';
import { type Choice, Input, Select } from '../../ui/fields';
import type { NamedProfile } from './saved-profiles';

/** As the layout, it asks for a proposed mapping. No profile has a name with a slash. */
export const BY_HAND = '/map';

const choices = (unset: string, ...others: Choice[]): Choice[] => [['', unset], ...others];
const ZONES = choices(
  'As in the file',
  ...['UTC', ...Intl.supportedValuesOf('timeZone')].map((zone): Choice => [zone, zone]),
);
const DATE_ORDERS = choices(
  'Automatic',
  ['day-first', 'Day first'],
  ['month-first', 'Month first'],
  ['year-first', 'Year first'],
);
const KINDS = choices(
  'Automatic',
  ['usage', 'Usage'],
  ['accounts', 'Accounts'],
  ['pins', 'PINs'],
  ['payments', 'Payments'],
);
const MATCHES = choices(
  'Stop and ask',
  ['skip', 'Leave those rows out'],
  ['replace', 'Replace the earlier file'],
  ['accept', 'Charge them too'],
);

/** Each of the API's settings, by the command line's flag that its messages name, and the label that it has here. */
const LABELS = {
  'time-zone': 'Time zone',
  country: 'Country',
  profile: 'Layout',
  'on-match': 'Rows like recorded ones',
  replaces: 'Replaces import',
  replace: 'Replace the earlier file',
  'date-order': 'Dates',
  decimal: 'Decimal mark',
  kind: 'Holds',
  unit: 'Units',
  default: 'Defaults',
  ignore: 'Ignore columns',
  'id-prefix': 'Id prefix',
  'hash-rows': 'Rows beginning with #',
  'mixed-pin-lengths': 'PIN lengths',
  encoding: 'Encoding',
  delimiter: 'Separator',
  sheet: 'Sheet',
};

/** A message of the importer's, with each flag that it advises named as this form names it. */
export function inFormWords(message: string): string {
  const labels = new Map(Object.entries(LABELS));
  return message.replace(/(?<= |\()--([a-z-]+)/g, (flag, name: string) =>
    labels.has(name) ? `“${labels.get(name)}”` : flag,
  );
}

/** Settings that may be given several times are typed with semicolons between them. */
export function queryOf(settings: Record<string, string>): URLSearchParams {
  const pairs = Object.entries(settings).flatMap(([name, value]) => {
    const values = ['unit', 'default', 'ignore'].includes(name) ? value.split(';').map((each) => each.trim()) : [value];
    return values.filter(Boolean).map((each) => [name, each]);
  });
  return new URLSearchParams(pairs);
}

export function MainSettings(): ReactNode {
  const profiles = useAll<NamedProfile>('/import-profiles').data ?? [];
  const layouts = profiles.map(({ name, title, savedAt }): Choice => [name, savedAt ? name : title]);
  return (
    <>
      <Select
        label={LABELS.profile}
        name="profile"
        choices={choices('Automatic', ...layouts, [BY_HAND, 'Map the columns…'])}
      />
      <Select label={LABELS['time-zone']} name="timeZone" choices={ZONES} />
      <Input label={LABELS.country} name="country" placeholder="Where dialled: RU, US" />
    </>
  );
}

export function MoreSettings(): ReactNode {
  return (
    <>
      <Select label={LABELS['on-match']} name="onMatch" choices={MATCHES} />
      <Input label={LABELS.replaces} name="replaces" />
      <Select label={LABELS['date-order']} name="dateOrder" choices={DATE_ORDERS} />
      <Select
        label={LABELS.decimal}
        name="decimal"
        choices={choices('Automatic', ['point', 'Point'], ['comma', 'Comma'])}
      />
      <Select label={LABELS.kind} name="kind" choices={KINDS} />
      <Input label={LABELS.unit} name="unit" placeholder="seconds; MB" />
      <Input label={LABELS.default} name="default" placeholder="service=voice; …" />
      <Input label={LABELS.ignore} name="ignore" />
      <Input label={LABELS['id-prefix']} name="idPrefix" />
      <Select
        label={LABELS['hash-rows']}
        name="hashRows"
        choices={choices('Stop and ask', ['skip', 'Skip'], ['read', 'Read'])}
      />
      <Select
        label={LABELS['mixed-pin-lengths']}
        name="mixedPinLengths"
        choices={choices('All the same', ['true', 'They differ'])}
      />
      <Input label={LABELS.encoding} name="encoding" />
      <Input label={LABELS.delimiter} name="delimiter" />
      <Input label={LABELS.sheet} name="sheet" />
    </>
  );
}
