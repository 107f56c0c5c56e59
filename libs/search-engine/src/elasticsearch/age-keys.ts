/**
 * A node's `createdAt` and id as four numbers that sort alike, each exact as a double. Documents lie oldest first, so each
 * hit enters a newest-first page for a moment, and for a keyword that takes a lookup in a compressed dictionary.
 */
export const AGE_KEYS = ['age0', 'age1', 'age2', 'age3'] as const;

const FIRST_DIGITS = 16 ** 7;

/** `createdAt` is as `sortableText` writes it. */
export function ageKeysOf(createdAt: string, id: string): number[] {
  const digits = id.replaceAll('-', '');
  const read = (start: number, end: number) => Number.parseInt(digits.slice(start, end), 16);
  const seconds = Date.parse(`${createdAt.slice(0, 19)}Z`) / 1000;
  return [seconds, Number(createdAt.slice(20)) * FIRST_DIGITS + read(0, 7), read(7, 19), read(19, 32)];
}

export function idInAgeKeys([, first, second, third]: number[]): string {
  // In two halves, since `toString` is many times slower on a number past 31 bits.
  const write = (value: number, length: number) =>
    Math.floor(value / 16 ** 6)
      .toString(16)
      .padStart(length - 6, '0') + (value % 16 ** 6).toString(16).padStart(6, '0');
  const digits = write(first! % FIRST_DIGITS, 7) + write(second!, 12) + write(third!, 13);
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
