import './outline-browser.css';
import { useRef, useState } from 'react';
import type { Member, Outline } from './outline.js';

interface Props {
  outline: Outline;
  onInsert: (name: string) => void;
  onExample: (set: string) => void;
}

export function OutlineBrowser({ outline: { root, types }, onInsert, onExample }: Props) {
  const [trail, setTrail] = useState([root]);
  const [text, setText] = useState('');
  const filter = useRef<HTMLInputElement>(null);
  const current = trail.at(-1)!;
  const members = (types.get(current) ?? []).filter(({ name }) =>
    name.toLowerCase().includes(text.toLowerCase()),
  );

  function open(type: string) {
    setTrail([...(trail.includes(type) ? trail.slice(0, trail.indexOf(type)) : trail), type]);
    setText('');
    // The pressed button is about to be removed, which would lose the focus.
    filter.current?.focus();
  }

  return (
    <div className="outline">
      <nav aria-label="Opened types">
        {trail.map((type) => (
          <button key={type} className="link" aria-current={type === current} onClick={() => open(type)}>
            {type}
          </button>
        ))}
      </nav>
      <input
        ref={filter}
        type="search"
        aria-label={`Filter ${current}`}
        placeholder="Filter"
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <ul key={current}>
        {members.map((member) => (
          <li key={member.name}>
            <button
              className="link name"
              title={current === root ? 'Write an example' : 'Insert at the cursor'}
              onClick={() => (current === root ? onExample : onInsert)(member.name)}
            >
              {member.name}
            </button>
            {member.target ? (
              <button className="link type" title="Show its members" onClick={() => open(member.target!)}>
                {member.type}
              </button>
            ) : (
              <span className="type">{member.type}</span>
            )}
            <Notes member={member} />
          </li>
        ))}
        {members.length === 0 && <li className="muted">Nothing here has that in its name.</li>}
      </ul>
      <p className="hint">
        {current === root ? 'Pick a name for an example, or a type to open it.' : 'Pick a name to insert it.'}
      </p>
    </div>
  );
}

function Notes({ member: { notes, parameters = [] } }: { member: Member }) {
  return (
    <>
      {notes.length > 0 && <p className="hint">{notes.join(' · ')}</p>}
      {parameters.length > 0 && (
        <details className="hint">
          <summary>Arguments</summary>
          {parameters.map(({ name, type, description }) => (
            <p key={name}>
              <code>
                {name}: {type}
              </code>{' '}
              {description}
            </p>
          ))}
        </details>
      )}
    </>
  );
}
