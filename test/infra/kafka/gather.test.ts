import { gather } from '../../../infra/kafka/gather';

test('what is handed in together is one lot, and what comes while it is worked on is the next', async () => {
  const lots: number[][] = [];
  let late: Promise<number>[] = [];
  const hand = gather(async (items: number[]) => {
    if (lots.length === 0) late = [hand([4]), hand([5])];
    await new Promise((resolve) => setTimeout(resolve, 5));
    return lots.push(items);
  });

  expect(await Promise.all([hand([1, 2]), hand([3])])).toEqual([1, 1]);
  expect(await Promise.all(late)).toEqual([2, 2]);
  expect(lots).toEqual([
    [1, 2, 3],
    [4, 5],
  ]);
});

test('a failure reaches everyone in its lot and nobody after', async () => {
  const hand = gather(async (items: string[]) => (items.includes('bad') ? Promise.reject(new Error('no')) : 'done'));
  const outcomes = await Promise.allSettled([hand(['good']), hand(['bad'])]);
  expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  expect(await hand(['good'])).toBe('done');
});
