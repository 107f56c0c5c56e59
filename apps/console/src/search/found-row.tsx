import type { PhraseMatch } from '#client';
import { Hits, Marked } from '../order/marked.js';
import { Badge, Time } from '../ui/values.js';
import { inWords } from '../ui/wording.js';
import { keyOf, type Found, type Kind } from './kinds.js';

const MAX_HITS = 2;

export function FoundRow({ kind, found }: { kind: Kind; found: Found }) {
  const { channelKey, createdAt, phraseMatches = [] } = found;
  const { name, state, amount } = kind.row(found);
  const number = keyOf(kind, found);
  const elsewhere = hitsBesides(phraseMatches, [number, name]);

  return (
    <Hits matches={phraseMatches}>
      <span className="found">
        <span className="found-number">
          <Marked text={number ?? inWords(kind.noun)} />
        </span>
        <span className="found-name">
          <Marked text={name} />
        </span>
        <span className="found-hits">
          {elsewhere.slice(0, MAX_HITS).map(({ path, field, value }) => (
            <span key={value} title={[path, field].filter(Boolean).join('.')}>
              <span className="unseen">{inWords(field.split('.').at(-1)!)}: </span>
              <Marked text={value} />
            </span>
          ))}
          {elsewhere.length > MAX_HITS && <span>{elsewhere.length - MAX_HITS} more</span>}
        </span>
        <span className="found-channel">{channelKey}</span>
        <span className="found-date">{createdAt && <Time at={createdAt} format="day" />}</span>
        <span className="found-state">{state && <Badge state={state} />}</span>
        <span className="found-amount">{amount}</span>
      </span>
    </Hits>
  );
}

/** One hit per value that the row does not show. Order lines come first, as other hits often repeat the name. */
function hitsBesides(matches: PhraseMatch[], shown: (string | null | undefined)[]): PhraseMatch[] {
  const isOnLine = ({ path }: PhraseMatch) => Number(path.endsWith('orderLines'));
  const byValue = new Map(matches.map((match) => [match.value, match]));
  return [...byValue.values()]
    .filter(({ value }) => !shown.includes(value))
    .sort((one, other) => isOnLine(other) - isOnLine(one));
}
