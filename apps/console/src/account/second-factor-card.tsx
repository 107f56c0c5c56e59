import { client } from '../session/client.js';
import { CodeField } from '../session/code-field.js';
import { EnrolmentSteps, RecoveryCodes } from '../session/enrolment.js';
import { CurrentPasswordField } from '../session/password-fields.js';
import { Dialog, DialogButton, FormDialog, InfoDialog, useDialog } from '../ui/dialog.js';
import { Card } from '../ui/page.js';

const { secondFactor } = client.auth;

export function SecondFactorCard({ isOn }: { isOn: boolean }) {
  const show = useDialog();
  const showCodes = (codes: string[]) =>
    show(
      <InfoDialog title="Save your recovery codes">
        <RecoveryCodes codes={codes} />
      </InfoDialog>,
    );
  const bothFactors = (
    <>
      <CurrentPasswordField label="Your password" />
      <CodeField />
    </>
  );
  const setUp = (
    <Dialog title="Set up a second factor">
      <EnrolmentSteps onEnrolled={showCodes} onCancel={() => show()} />
    </Dialog>
  );
  const renew = (
    <FormDialog
      title="New recovery codes"
      action="Replace the codes"
      onSubmit={(values) => secondFactor.renewRecoveryCodes(values.raw('current'), values.text('code'))}
      onDone={({ recoveryCodes }) => showCodes(recoveryCodes)}
    >
      {bothFactors}
    </FormDialog>
  );
  const turnOff = (
    <FormDialog
      title="Turn the second factor off?"
      action="Turn off"
      notice="The second factor is off."
      isDangerous
      onSubmit={(values) => secondFactor.remove(values.raw('current'), values.text('code'))}
    >
      {bothFactors}
    </FormDialog>
  );
  const tools = (
    <div className="actions">
      {isOn && <DialogButton dialog={renew}>New recovery codes</DialogButton>}
      <DialogButton dialog={isOn ? turnOff : setUp}>{isOn ? 'Turn off' : 'Set up'}</DialogButton>
    </div>
  );
  return (
    <Card title="Second factor" tools={tools}>
      <p className="muted">
        {isOn
          ? 'On. Signing in with your password also needs a code from your authenticator app.'
          : 'Off. With one, a stolen password is not enough to sign in as you.'}
      </p>
    </Card>
  );
}
