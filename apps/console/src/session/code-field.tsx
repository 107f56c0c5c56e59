import { isOrdnaError } from '#client';
import { useState } from 'react';
import { Field, type FormValues } from '../ui/form.js';

export function CodeField({
  hint = 'From your authenticator app, or a recovery code.',
  autoFocus,
}: {
  hint?: string;
  autoFocus?: boolean;
}) {
  return (
    <Field
      label="Code"
      name="code"
      autoComplete="one-time-code"
      autoCapitalize="none"
      hint={hint}
      required
      autoFocus={autoFocus}
    />
  );
}

/** For a form that learns only from the server's answer that it needs a code. It then shows the field, and waits. */
export function useCodeOnDemand() {
  const [isNeeded, setNeeded] = useState(false);
  return {
    field: isNeeded && <CodeField autoFocus />,
    async submit(values: FormValues, send: (code: string | undefined) => Promise<void>): Promise<void> {
      try {
        await send(values.text('code') || undefined);
      } catch (error) {
        if (!isOrdnaError(error, 'SECOND_FACTOR_REQUIRED')) throw error;
        setNeeded(true);
      }
    },
  };
}
