import { Field, Form } from '../ui/form.js';
import { client } from './client.js';
import { EntryScreen } from './entry-screen.js';

interface Props {
  hasEnded: boolean;
  /** Gets the password if it is a temporary one, so that it need not be typed again. */
  onSignedIn: (temporaryPassword: string | undefined) => void;
}

export function SignIn({ hasEnded, onSignedIn }: Props) {
  return (
    <EntryScreen title="Sign in to Ordna">
      {hasEnded && (
        <p className="note" role="status">
          Your session has ended. Sign in again to go on where you were.
        </p>
      )}
      <Form
        action="Sign in"
        onSubmit={async (values) => {
          const password = values.raw('password');
          const { passwordChangeRequired } = await client.auth.signIn(values.text('email'), password);
          onSignedIn(passwordChangeRequired ? password : undefined);
        }}
      >
        <Field label="E-mail" name="email" inputMode="email" autoComplete="username" required autoFocus />
        <Field label="Password" name="password" type="password" autoComplete="current-password" required />
      </Form>
      <p className="hint">
        First time here? The first start printed the owner’s e-mail and password, and saved them in{' '}
        <code>owner.json</code> in the data folder.
      </p>
    </EntryScreen>
  );
}
