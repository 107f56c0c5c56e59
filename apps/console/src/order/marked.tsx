import type { PhraseMatch } from '#client';
import { createContext, use, useMemo, type ReactNode } from 'react';

/** The ranges to mark, keyed by the matched text, since the viewer may not be allowed to read node ids. */
const RangesContext = createContext<ReadonlyMap<string, PhraseMatch['ranges']>>(new Map());

export function Hits({ matches, children }: { matches: PhraseMatch[] | undefined; children: ReactNode }) {
  const ranges = useMemo(() => new Map(matches?.map(({ value, ranges }) => [value, ranges])), [matches]);
  return <RangesContext value={ranges}>{children}</RangesContext>;
}

/** A value of an order, with the hits of the surrounding `Hits` marked. */
export function Marked({ text }: { text: string | null | undefined }) {
  const ranges = use(RangesContext);
  if (!text) return null;
  const pieces: ReactNode[] = [];
  let position = 0;
  for (const [start, end] of ranges.get(text) ?? []) {
    pieces.push(text.slice(position, start), <mark key={start}>{text.slice(start, end)}</mark>);
    position = end;
  }
  // Right-to-left text must not reorder what stands beside it.
  return (
    <bdi>
      {pieces}
      {text.slice(position)}
    </bdi>
  );
}

/** Stays falsy for empty text, so that `Facts` and `Table` can leave it out. */
export const marked = (text: string | null | undefined) => text && <Marked text={text} />;
