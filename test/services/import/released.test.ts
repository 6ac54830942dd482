/** `released-imports.json` has files, and the very commands that version 0.1.0 made of them. It is never made anew. */
import { importing } from './importing';
import pinned from './released-imports.json';

const [released, misdated] = [pinned.slice(0, -1), pinned.at(-1)!];

test.each(released)(
  'a file with $name that the first release imported is a duplicate',
  async ({ file, options, sent }) => {
    const { given, run, usageCharges, suspense } = await importing();
    // Today's rating refuses these Kazakh numbers unless it is told the country. That release took them for Inmarsat's.
    await given(sent.map((input: any) => (/^8707712340/.test(input.dialled) ? { ...input, country: 'KZ' } : input)));
    const charged = await usageCharges();
    const { summary } = await run(file, options);
    expect(summary.duplicate.rows).toBe(summary.read.rows);
    expect([await usageCharges(), await suspense()]).toEqual([charged, []]);
  },
);

test('a row has the id that it had then', async () => {
  const { file, options, sent } = released[0];
  const { results } = await (await importing()).run(file, options);
  expect(results.map(({ id }) => id)).toEqual(sent.map(({ id }) => id));
});

test('what it imported in another time zone is noticed, and can be replaced', async () => {
  const { file, sent } = released[0];
  const { given, run, balance } = await importing();
  await given(sent);
  const once = await balance();
  await expect(run(file, { timeZone: 'UTC' })).rejects.toThrow('4 rows closely match usage recorded earlier');
  expect((await run(file, { timeZone: 'UTC', replace: true })).summary.replaced).toMatchObject({ withdrawn: 4 });
  expect(await balance()).toBe(once);
});

test('a call that its default destination underpriced is put right by --replace', async () => {
  const { file, options, sent } = released[2];
  const { given, run, usageCharges } = await importing();
  await given(sent);
  expect(await usageCharges()).toEqual({ '2006-07': '11.55' });
  await run(file, { ...options, replace: true });
  const fresh = await importing();
  await fresh.run(file, options);
  expect(await usageCharges()).toEqual(await fresh.usageCharges());
  expect(await usageCharges()).not.toEqual({ '2006-07': '11.55' });
});

test('rows that it dated at midnight, missing the time beside the date, are noticed', async () => {
  const { file, options, sent } = misdated;
  const { given, run } = await importing();
  await given(sent);
  await expect(run(file, options)).rejects.toThrow('read without its time of day');
});
