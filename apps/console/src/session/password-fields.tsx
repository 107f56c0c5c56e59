import { Field, type FormValues } from '../ui/form.js';
import { client } from './client.js';

export function CurrentPasswordField({ label }: { label: string }) {
  return <Field label={label} name="current" type="password" autoComplete="current-password" required />;
}

export function NewPasswordFields({ autoFocus }: { autoFocus?: boolean }) {
  const password = { type: 'password', autoComplete: 'new-password', required: true };
  const rules = 'At least 8 characters, with an uppercase letter, a lowercase letter and a digit.';
  return (
    <>
      <Field {...password} label="New password" name="new" hint={rules} autoFocus={autoFocus} />
      <Field {...password} label="Repeat it" name="repeated" />
    </>
  );
}

export function chosenPassword(values: FormValues): string {
  if (values.raw('new') !== values.raw('repeated')) throw new Error('The two new passwords differ.');
  return values.raw('new');
}

export async function changePassword(values: FormValues, current = values.raw('current')): Promise<void> {
  await client.auth.changePassword(current, chosenPassword(values));
}
