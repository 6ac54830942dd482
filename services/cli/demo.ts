import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { STORY, STORY_ACCOUNT } from '../demo/story';
import { Ledger } from '../ledger/ledger';
import { getAccount } from '../queries/accounts';
import { listWriteOffs } from '../queries/write-offs';
import { contextOf, withExamples } from './context';
import type { Output } from './output';
import { WRITE_OFF_COLUMNS } from './tables';

export function addDemo(program: Command): void {
  const demo = program
    .command('demo')
    .description('run a worked example through a ledger of its own')
    .action(async (_options, command: Command) => {
      const folder = mkdtempSync(join(tmpdir(), 'airledger-demo-'));
      const ledger = await Ledger.open({ db: folder });
      try {
        await tellStory(ledger, contextOf(command).out);
      } finally {
        await ledger.close();
        rmSync(folder, { recursive: true });
      }
    });
  withExamples(demo, 'demo');
}

async function tellStory(ledger: Ledger, out: Output): Promise<void> {
  for (const { title, commands } of STORY) {
    await ledger.apply(
      commands.map((input) => ({ input })),
      { sender: 'demo' },
    );
    if (!out.json) await out.lines([title]);
    await out.table(listWriteOffs(ledger, { account: STORY_ACCOUNT }), WRITE_OFF_COLUMNS);
    const account = await getAccount(ledger, STORY_ACCOUNT);
    if (!out.json) await out.lines([`Balance ${account?.balance}, written off ${account?.writtenOff}.`, '']);
  }
}
