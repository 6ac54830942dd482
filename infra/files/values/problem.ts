/** Why a cell cannot be read, worded to follow its value: `"1,954" could be …`. */
export class Problem {
  constructor(
    readonly text: string,
    /** The setting that would make it readable. */
    readonly needs?: 'timeZone' | 'dateOrder' | 'decimal' | 'unit',
  ) {}
}

/** Full-width digits and letters, and no-break spaces, as their plain forms. */
export function plain(text: string): string {
  return /[^ -~]/.test(text) ? text.normalize('NFKC') : text;
}
