import { useState, useSyncExternalStore } from 'react';
import { BASE_PATH } from '../ui/base-path.js';
import { Field, Form } from '../ui/form.js';
import { client } from './client.js';
import { useCodeOnDemand } from './code-field.js';
import { EntryScreen } from './entry-screen.js';
import { chosenPassword, NewPasswordFields } from './password-fields.js';

export const RESET_PATH = `${BASE_PATH}/reset-password`;

function watchHash(listener: () => void): () => void {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

/** The mail's link has the token as its fragment. Without one, the page asks for such a mail. */
export function ForgottenPassword() {
  const token = useSyncExternalStore(watchHash, () => location.hash.slice(1));
  return token ? <ChoosePassword key={token} token={token} /> : <AskForLink />;
}

function AskForLink() {
  const [isAsked, setAsked] = useState(false);
  return (
    <EntryScreen title="Forgot your password?">
      {isAsked ? (
        <p className="note" role="status">
          If that address signs in with a password, a link is on its way to it. The link works once, for 30
          minutes.
        </p>
      ) : (
        <Form
          action="Send a link"
          onSubmit={(values) => client.auth.forgotPassword(values.text('email'))}
          onDone={() => setAsked(true)}
        >
          <Field label="E-mail" name="email" inputMode="email" autoComplete="username" required autoFocus />
        </Form>
      )}
      <a href={`${BASE_PATH}/`}>Back to sign-in</a>
    </EntryScreen>
  );
}

function ChoosePassword({ token }: { token: string }) {
  const [isChosen, setChosen] = useState(false);
  const codeStep = useCodeOnDemand();
  if (isChosen) {
    return (
      <EntryScreen title="Your password is changed">
        <p className="muted">All of your sessions have ended.</p>
        <a href={`${BASE_PATH}/`}>Sign in</a>
      </EntryScreen>
    );
  }
  return (
    <EntryScreen title="Choose a new password">
      <Form
        action="Save"
        onSubmit={(values) =>
          codeStep.submit(values, async (code) => {
            await client.auth.resetPassword(token, chosenPassword(values), { code });
            setChosen(true);
          })
        }
      >
        <NewPasswordFields autoFocus />
        {codeStep.field}
      </Form>
      <a href={RESET_PATH}>Ask for a new link</a>
    </EntryScreen>
  );
}
