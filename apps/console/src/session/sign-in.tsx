import { useQuery } from '@tanstack/react-query';
import { Field, Form } from '../ui/form.js';
import { client } from './client.js';
import { useCodeOnDemand } from './code-field.js';
import { leaveFor } from './company-sign-in.js';
import { EntryScreen } from './entry-screen.js';
import { RESET_PATH } from './forgotten-password.js';

interface Props {
  hasEnded: boolean;
  /** Gets the password if it is a temporary one, so that it need not be typed again. */
  onSignedIn: (temporaryPassword: string | undefined) => void;
}

export function SignIn({ hasEnded, onSignedIn }: Props) {
  const codeStep = useCodeOnDemand();
  const providers = useQuery({
    queryKey: ['offered providers'],
    queryFn: ({ signal }) => client.auth.providers({ signal }),
  });
  return (
    <EntryScreen title="Sign in to Ordna">
      {hasEnded && (
        <p className="note" role="status">
          Your session has ended. Sign in again to go on where you were.
        </p>
      )}
      <Form
        action="Sign in"
        onSubmit={(values) =>
          codeStep.submit(values, async (code) => {
            const password = values.raw('password');
            const { passwordChangeRequired } = await client.auth.signIn(values.text('email'), password, {
              code,
            });
            onSignedIn(passwordChangeRequired ? password : undefined);
          })
        }
      >
        <Field label="E-mail" name="email" inputMode="email" autoComplete="username" required autoFocus />
        <Field label="Password" name="password" type="password" autoComplete="current-password" required />
        {codeStep.field}
      </Form>
      {providers.data?.map(({ key, name }) => (
        <button key={key} className="other-way" onClick={() => leaveFor(key)}>
          Continue with {name}
        </button>
      ))}
      <a href={RESET_PATH}>Forgot your password?</a>
      <p className="hint">
        First time here? The first start printed the owner’s e-mail and password, and saved them in{' '}
        <code>owner.json</code> in the data folder.
      </p>
    </EntryScreen>
  );
}
