import type { PhraseMatch } from '#client';
import { styled } from '../output/print.js';
import { safeLine } from '../output/safe-text.js';

const CONTEXT_LENGTH = 30;

/** The escaped value with its hits in colour, or in brackets if the output has no colours. */
export function markedText({ value, ranges }: Pick<PhraseMatch, 'value' | 'ranges'>): string {
  let text = '';
  let at = 0;
  for (const [start, end] of ranges.toSorted(([a], [b]) => a - b)) {
    if (end <= at) continue;
    const hit = value.slice(Math.max(at, start), end);
    const coloured = styled(['bold', 'yellow'], hit).text;
    text +=
      context(value.slice(at, start), at > 0, true) +
      (coloured === safeLine(hit) ? `[${coloured}]` : coloured);
    at = end;
  }
  return text + context(value.slice(at), true, false);
}

/** Of long text, only what lies next to a hit is kept. */
function context(text: string, followsHit: boolean, precedesHit: boolean): string {
  if (text.length <= 2 * CONTEXT_LENGTH) return safeLine(text);
  const [start, end] = [
    followsHit ? text.slice(0, CONTEXT_LENGTH) : '',
    precedesHit ? text.slice(-CONTEXT_LENGTH) : '',
  ];
  return safeLine(`${start}…${end}`.toWellFormed());
}
