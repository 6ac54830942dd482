export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** `activation-fee` and `activationFee` both give "Activation fee". */
export function titleOf(name: string): string {
  const words = name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`).replaceAll('-', ' ');
  return capitalised(words).replace(/\b(sim|pin|sms|isdn|bgan|ip)(?=s?\b)/gi, (word) => word.toUpperCase());
}
