import { useState } from 'react';
import { counted } from '../../ui/wording.js';
import type { Sentence } from './sentences.js';

const MORE_AT_ONCE = 200;

/** One change can have thousands of sentences, so only the first are drawn until more are asked for. */
export function SentenceList({ sentences, first = 6 }: { sentences: Sentence[]; first?: number }) {
  const [shown, setShown] = useState(first);
  return (
    <>
      {sentences.slice(0, shown).map((sentence, at) => (
        <p key={at} className="sentence">
          {sentence.map((piece, place) =>
            typeof piece === 'string' ? (
              piece
            ) : (
              <bdi key={place} className={piece.isOld ? 'old' : undefined}>
                {piece.value || '(empty)'}
              </bdi>
            ),
          )}
        </p>
      ))}
      {sentences.length > first && (
        <button
          type="button"
          className="link more"
          onClick={() => setShown(shown < sentences.length ? shown + MORE_AT_ONCE : first)}
        >
          {shown < sentences.length
            ? `Show ${counted(sentences.length - shown, shown === 0 ? 'detail' : 'more detail')}`
            : 'Show less'}
        </button>
      )}
    </>
  );
}
