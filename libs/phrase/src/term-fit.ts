import type { Term, TokenPattern } from './phrase.js';

export function fitsToken(pattern: TokenPattern, token: string): boolean {
  const first = pattern[0]!;
  if (pattern.length === 1) return token === first;
  if (!token.startsWith(first)) return false;
  let from = first.length;
  for (const piece of pattern.slice(1, -1)) {
    const found = token.indexOf(piece, from);
    if (found < 0) return false;
    from = found + piece.length;
  }
  const last = pattern.at(-1)!;
  return token.length - last.length >= from && token.endsWith(last);
}

export function fitsAt(term: Term, tokens: readonly string[], start: number): boolean {
  return (
    start + term.length <= tokens.length &&
    term.every((pattern, offset) => fitsToken(pattern, tokens[start + offset]!))
  );
}

/** A keyword's joined token has no neighbours, so only a term of one token can fit it. */
export function fitsJoined(term: Term, joined: string | undefined): boolean {
  return joined !== undefined && fitsAt(term, [joined], 0);
}
