import { PermissionLines } from '../access/permission-picker.js';
import { RightsSection } from '../access/rights.js';
import { Sessions } from '../access/sessions.js';
import { client } from '../session/client.js';
import { changePassword, CurrentPasswordField, NewPasswordFields } from '../session/password-fields.js';
import { useViewer } from '../session/viewer.js';
import { DialogButton, FormDialog, useDialog } from '../ui/dialog.js';
import { Field, SelectField, type FormValues } from '../ui/form.js';
import { Icon } from '../ui/icon.js';
import { Card, Page } from '../ui/page.js';
import { SecretDialog } from '../ui/secret-dialog.js';
import { Facts } from '../ui/values.js';
import { SecondFactorCard } from './second-factor-card.js';

const DAY_MS = 86_400_000;

export function AccountPage() {
  const { me } = useViewer();
  const hasPassword = me.type === 'principal' && me.passwordLogin;
  const newToken = (
    <DialogButton dialog={<TokenDialog />}>
      <Icon name="plus" /> New API token
    </DialogButton>
  );
  return (
    <Page title="Account" className="narrow">
      <Card
        title={me.name ?? 'You'}
        tools={hasPassword && <DialogButton dialog={<PasswordDialog />}>Change password</DialogButton>}
      >
        {me.aces.length === 0 && (
          <p className="note">You hold no permissions yet. Someone who manages access can give you a role.</p>
        )}
        <Facts
          facts={[
            ['E-mail', me.type === 'principal' && me.email],
            ['Id', <code>{me.id}</code>],
          ]}
        />
        <RightsSection identity={me} aces={me.aces} />
      </Card>
      {hasPassword && <SecondFactorCard isOn={me.hasSecondFactor} />}
      <Card title="Sessions and API tokens" tools={newToken}>
        <Sessions principalId={me.id} mayRevoke />
      </Card>
    </Page>
  );
}

function PasswordDialog() {
  return (
    <FormDialog
      title="Change your password"
      action="Change password"
      notice="Your password is changed."
      onSubmit={(values) => changePassword(values)}
    >
      <CurrentPasswordField label="Current password" />
      <NewPasswordFields />
      <p className="note">Your other sessions will end.</p>
    </FormDialog>
  );
}

function TokenDialog() {
  const show = useDialog();

  function create(values: FormValues) {
    const [days, scope] = [Number(values.text('days')), values.lines('scope')];
    return client.auth.createToken({
      description: values.text('description'),
      scope: scope.length > 0 ? scope : null,
      expiresAt: days > 0 ? new Date(Date.now() + days * DAY_MS).toISOString() : null,
    });
  }

  const reveal = ({ token }: { token: string }) =>
    show(
      <SecretDialog title="API token" secret={token}>
        Send it as <code>Authorization: Bearer TOKEN</code>, or give it to the command line in{' '}
        <code>ORDNA_TOKEN</code>.
      </SecretDialog>,
    );

  return (
    <FormDialog title="New API token" action="Create" onSubmit={create} onDone={reveal}>
      <Field label="Description" name="description" required hint="What will use it." />
      <SelectField label="Expires" name="days" defaultValue={90}>
        {[7, 30, 90, 365].map((days) => (
          <option key={days} value={days}>
            In {days} days
          </option>
        ))}
        <option value={0}>Never</option>
      </SelectField>
      <PermissionLines
        label="Scope"
        name="scope"
        hint="One permission a line. Without any, the token may do all that you may."
      />
    </FormDialog>
  );
}
