import type { NodeFields } from '#client';
import { useIdentityNames } from '../session/identity-names.js';
import { Time } from '../ui/values.js';
import { Marked } from './marked.js';

export function NoteList({ notes }: { notes: Partial<NodeFields['note']>[] }) {
  const nameOf = useIdentityNames(notes.map(({ identityId }) => identityId));
  return (
    <ul className="notes">
      {notes.map(({ text, createdAt, identityId }, at) => (
        <li key={at}>
          <p>
            <Marked text={text} />
          </p>
          <p className="hint">
            {createdAt && <Time at={createdAt} />}{' '}
            {identityId && nameOf(identityId) && `· ${nameOf(identityId)}`}
          </p>
        </li>
      ))}
    </ul>
  );
}
