import { useRef, useState, type ReactNode } from 'react';
import { InfoDialog } from './dialog.js';

interface Props {
  title: string;
  secret: string;
  children: ReactNode;
}

/** Shows a password, secret or token that the server will not show again. */
export function SecretDialog({ title, secret, children }: Props) {
  const input = useRef<HTMLInputElement>(null);
  const [outcome, setOutcome] = useState('');

  async function copy() {
    try {
      await navigator.clipboard.writeText(secret);
      setOutcome('Copied.');
    } catch {
      // A page that came over plain HTTP has no clipboard.
      input.current?.focus();
      setOutcome('It is selected: copy it with the keyboard.');
    }
  }

  return (
    <InfoDialog title={title}>
      <p className="muted">{children}</p>
      <div className="secret">
        <input
          ref={input}
          readOnly
          value={secret}
          aria-label={title}
          onFocus={({ target }) => target.select()}
        />
        <button onClick={() => void copy()}>Copy</button>
      </div>
      <p className="note" role="status">
        {outcome || 'Copy it now. It is shown only this once.'}
      </p>
    </InfoDialog>
  );
}
