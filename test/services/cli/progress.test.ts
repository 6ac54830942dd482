import { ProgressBar } from '../../../services/cli/progress';

/** What a bar writes to a stand-in for a terminal, once the quiet start is over. */
function drawn(columns: number, draw: (bar: ProgressBar) => void): string {
  const [bar, { isTTY, columns: before }] = [new ProgressBar('Applying'), process.stderr];
  const write = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
  jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 1_000);
  Object.assign(process.stderr, { isTTY: true, columns });
  try {
    draw(bar);
    bar.stop();
    return write.mock.calls.map(([text]) => text).join('');
  } finally {
    Object.assign(process.stderr, { isTTY, columns: before });
    jest.restoreAllMocks();
  }
}

test('a bar that gave way to other output comes back where the work is', () => {
  const text = drawn(120, (bar) => {
    bar.update(30, 100);
    bar.stop();
    bar.update(40, 100);
  });
  expect([...new Set(text.match(/\d+%/g))]).toEqual(['30%', '40%']);
});

test('the counts of a large file fit on 80 columns', () => {
  const note = '1,000,000 accepted, 0 duplicate, 1,000 refused';
  expect(drawn(80, (bar) => bar.update(100, 100, note))).toContain(note);
});
