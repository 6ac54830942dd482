import { fingerprintOf } from '../../../domain/commands/parse';
import { commandSchemas } from '../../../domain/commands/schemas';
import { canonicalJson, sha256 } from '../../../domain/hash';

test("a record's fingerprint is that of its canonical JSON, whichever fields it has", () => {
  const fields = Object.keys(commandSchemas['rate-usage'].shape).filter((name) => name !== 'at' && name !== 'type');
  for (const absent of ['', ...fields]) {
    const usage: any = {
      type: 'rate-usage',
      ...Object.fromEntries(fields.map((name) => [name, name === absent ? undefined : `"${name}"`])),
    };
    expect(fingerprintOf(usage)).toBe(sha256(canonicalJson(usage), 'base64url').slice(0, 22));
  }
});
