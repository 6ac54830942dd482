/** Names and quantities as people say them. It imports nothing, so the dashboard uses it too. */
export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** `activation-fee` and `activationFee` both give "Activation fee". */
export function titleOf(name: string): string {
  const words = name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`).replaceAll('-', ' ');
  return capitalised(words).replace(/\b(sim|pin|sms|isdn|bgan|ip)(?=s?\b)/gi, (word) => word.toUpperCase());
}

export function grouped(figure: string | number): string {
  return String(figure).replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
}

export function counted(count: string | number, noun: string): string {
  return `${grouped(count)} ${noun}${String(count) === '1' ? '' : 's'}`;
}

/** To two places, in the largest unit that it reaches. */
export function bytesText(bytes: number): string {
  const power = [4, 3, 2, 1].find((candidate) => bytes >= 1024 ** candidate);
  if (!power) return counted(bytes, 'byte');
  return `${(bytes / 1024 ** power).toLocaleString('en-US', { maximumFractionDigits: 2 })} ${'KMGT'[power - 1]}B`;
}

export function secondsText(seconds: number): string {
  const parts = [
    [Math.floor(seconds / 3600), 'h'],
    [Math.floor(seconds / 60) % 60, 'min'],
    [seconds % 60, 's'],
  ].filter(([count]) => count);
  return parts.map((part) => part.join(' ')).join(' ') || '0 s';
}
