import { SingleBar } from 'cli-progress';

/** Work that ends sooner than this shows no bar. */
const QUIET_MS = 400;

/** Columns kept for the label, the percentage and the note, since the line is cut at the terminal's edge. */
const TEXT_COLUMNS = 65;

/** A bar on standard error, when that is a terminal. */
export class ProgressBar {
  private bar: SingleBar | undefined;
  private readonly startedAt = Date.now();

  constructor(private readonly label: string) {}

  /** With a `total` of 0, which stands for unknown, only the note is shown. */
  readonly update = (done: number, total: number, note = ''): void => {
    if (!process.stderr.isTTY || Date.now() - this.startedAt < QUIET_MS) return;
    if (!this.bar) {
      const format = total > 0 ? '{label} {bar} {percentage}%  {note}' : '{label}  {note}';
      this.bar = new SingleBar({
        format,
        clearOnComplete: true,
        barsize: Math.min(30, Math.max(10, (process.stderr.columns || 80) - TEXT_COLUMNS)),
        barCompleteChar: '█',
        barIncompleteChar: '░',
        linewrap: true,
      });
      this.bar.start(total || 1, total ? done : 0, { label: this.label, note });
    }
    this.bar.setTotal(total || 1);
    this.bar.update(total ? done : 0, { note });
  };

  /** Clears the bar. The next update draws it again, so other output can go in between. */
  stop(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}
