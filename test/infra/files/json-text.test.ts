import fc from 'fast-check';
import { problemInJson, readJsonLine } from '../../../infra/files/json-text';

const space = fc.constantFrom('', '', ' ', '\t ');
const key = fc.constantFrom('"a"', '"b"', '"c"', '"\\u0061"', '"a:["', '"\\\\"');
const value = fc.constantFrom(
  ...['1', '-12.5', 'null', '"2006-07-04T10:15:00Z"', '"a,[b"', '"\\":{"'],
  ...['9007199254740993', '-1.00000000000000001', '1e400', '1E2'],
  ...['[]', '{"x":1}', '[9007199254740993]', '{"x":1,"x":2}', `${'['.repeat(8)}${']'.repeat(8)}`],
);
const field = fc.tuple(key, space, fc.constant(':'), space, value).map((pieces) => pieces.join(''));
const line = fc.oneof(
  fc.array(field, { maxLength: 3 }).map((fields) => `{${fields.join(',')}}`),
  fc.array(value, { maxLength: 3 }).map((values) => `[${values.join(',')}]`),
);

test('the short way for a flat object passes nothing that the full check refuses', () => {
  fc.assert(
    fc.property(line, (text) => {
      const problem = problemInJson(text);
      expect(readJsonLine(text)).toEqual(problem ? { raw: text, problem } : { input: JSON.parse(text) });
    }),
    { seed: 1, numRuns: 2_000 },
  );
});
