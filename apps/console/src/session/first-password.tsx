import { Form } from '../ui/form.js';
import { signOut } from './client.js';
import { EntryScreen } from './entry-screen.js';
import { changePassword, CurrentPasswordField, NewPasswordFields } from './password-fields.js';

interface Props {
  /** Undefined after a page reload. The form then asks for it. */
  temporaryPassword: string | undefined;
  onChanged: () => void;
}

export function FirstPassword({ temporaryPassword, onChanged }: Props) {
  const isKnown = temporaryPassword !== undefined;
  return (
    <EntryScreen title="Choose your password">
      <p className="muted">The one you signed in with was temporary, and will not work a second time.</p>
      <Form
        action="Save and continue"
        onSubmit={(values) => changePassword(values, temporaryPassword)}
        onDone={onChanged}
      >
        {!isKnown && <CurrentPasswordField label="Temporary password" />}
        <NewPasswordFields autoFocus={isKnown} />
      </Form>
      <button className="quiet" onClick={signOut}>
        Sign out
      </button>
    </EntryScreen>
  );
}
