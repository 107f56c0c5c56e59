/** Bracketed remarks that distinguish columns, as in `City (Billing)` and `Date (UTC)`. */
const DISTINGUISHING = /billing|shipping|utc|gmt|%/i;

/** `Unit price`, `UNIT_PRICE` and `unitPrice` have one key. */
export function fullKey(header: string): string {
  return header
    .slice(0, 200)
    .replace(/(?<=\S)\s*#$/, 'no')
    .normalize('NFKD')
    .toLowerCase()
    .replaceAll('ß', 'ss')
    .replaceAll('%', 'percent')
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Like `fullKey`, but drops a bracketed remark such as the one in `Unit price (€)`. */
export function headerKey(header: string): string {
  const bracketed = /(?<=\S)\s*[([][^)\]]*[)\]]\s*$/;
  return fullKey(
    header.slice(0, 200).replace(bracketed, (remark) => (DISTINGUISHING.test(remark) ? remark : '')),
  );
}

export const isUtcHeader = (header: string) => /(utc|gmt)$/.test(fullKey(header));

/** Finds columns by a name that may be spelt a little differently. */
export class HeaderIndex {
  readonly keys: string[];
  private readonly fullKeys: string[];

  constructor(readonly headers: string[]) {
    this.keys = headers.map(headerKey);
    this.fullKeys = headers.map(fullKey);
  }

  /** The indexes of the columns with this name: exact matches, or else those with the same key. */
  find(name: string): number[] {
    const key = fullKey(name);
    const found = [placesOf(name, this.headers), placesOf(key, this.fullKeys), placesOf(key, this.keys)];
    return found.find((places) => places.length > 0) ?? [];
  }

  /** In the pattern, `*` stands for any text. */
  matching(pattern: string): number[] {
    if (!pattern.includes('*')) return this.find(pattern);
    const shape = new RegExp(`^${pattern.split('*').map(fullKey).join('.*')}$`);
    return this.fullKeys.flatMap((key, at) => (shape.test(key) ? at : []));
  }
}

export function placesOf(wanted: string, among: string[]): number[] {
  const places: number[] = [];
  if (wanted === '') return places;
  for (let at = among.indexOf(wanted); at >= 0; at = among.indexOf(wanted, at + 1)) places.push(at);
  return places;
}
