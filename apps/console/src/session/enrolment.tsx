import type { Enrolment } from '#client';
import { useState } from 'react';
import { Form } from '../ui/form.js';
import { client } from './client.js';
import { CodeField } from './code-field.js';
import './enrolment.css';
import { CurrentPasswordField } from './password-fields.js';

interface Props {
  onEnrolled: (recoveryCodes: string[]) => void;
  onCancel?: () => void;
}

/** Asks for the password, shows the QR code, and takes the first code. */
export function EnrolmentSteps({ onEnrolled, onCancel }: Props) {
  const [enrolment, setEnrolment] = useState<Enrolment>();
  const { secondFactor } = client.auth;
  if (!enrolment) {
    return (
      <Form
        key="password"
        action="Continue"
        onSubmit={(values) => secondFactor.begin(values.raw('current'))}
        onDone={setEnrolment}
        onCancel={onCancel}
      >
        <CurrentPasswordField label="Your password" />
      </Form>
    );
  }
  return (
    <Form
      key="code"
      action="Turn on"
      onSubmit={async (values) => onEnrolled((await secondFactor.confirm(values.text('code'))).recoveryCodes)}
      onCancel={onCancel}
    >
      <p className="muted">Scan this with an authenticator app.</p>
      <img className="qr-code" src={enrolment.qrCode} alt="QR code" width={200} height={200} />
      <p className="hint">
        Or type this key into the app: <code className="setup-key">{enrolment.secret}</code>
      </p>
      <CodeField hint="The six digits that the app shows." autoFocus />
    </Form>
  );
}

export function RecoveryCodes({ codes }: { codes: string[] }) {
  return (
    <>
      <p className="muted">Each signs you in once if you lose your device. They are not shown again.</p>
      <ul className="recovery-codes">
        {codes.map((code) => (
          <li key={code}>
            <code>{code}</code>
          </li>
        ))}
      </ul>
    </>
  );
}
