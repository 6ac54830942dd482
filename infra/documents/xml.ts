/** Small XML documents, built from nested lists. Text is always escaped. */

/** Whatever is false, null or undefined is left out, and so is an element that would be empty. */
export type Xml = Element | false | null | undefined | '' | readonly Xml[];

interface Element {
  name: string;
  attributes: Readonly<Record<string, string>>;
  content: string | readonly Xml[];
}

export function element(
  name: string,
  content: string | null | undefined | readonly Xml[],
  attributes: Element['attributes'] = {},
): Xml {
  return content === null || content === undefined || content === '' ? undefined : { name, attributes, content };
}

/** XML cannot hold most control characters, or U+FFFE and U+FFFF, even as references. */
const escaped = (text: string): string =>
  text
    .replace(/(?![\n\t])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ')
    .replace(/[&<>"]/g, (sign) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' })[sign] as string);

function written(node: Xml, indent: string): string {
  if (!node) return '';
  if (!('name' in node)) return node.map((each) => written(each, indent)).join('');
  const { name, attributes, content } = node;
  const tag =
    name +
    Object.entries(attributes)
      .map(([key, value]) => ` ${key}="${escaped(value)}"`)
      .join('');
  if (typeof content === 'string') return `${indent}<${tag}>${escaped(content)}</${name}>\n`;
  const inner = written(content, `${indent}  `);
  return inner && `${indent}<${tag}>\n${inner}${indent}</${name}>\n`;
}

export const xmlOf = (root: Xml): string => `<?xml version="1.0" encoding="UTF-8"?>\n${written(root, '')}`;
