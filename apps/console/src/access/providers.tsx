import type { IdentityProvider } from '#client';
import { client } from '../session/client.js';
import { useViewer } from '../session/viewer.js';
import { ConfirmButton, DialogButton } from '../ui/dialog.js';
import { Section } from '../ui/page.js';
import { closeDetail } from '../ui/split-view.js';
import { Table } from '../ui/table.js';
import { Chips, Facts } from '../ui/values.js';
import { counted } from '../ui/wording.js';
import { attributeLines } from './attributes-text.js';
import { Directory, type DirectoryProps } from './directory.js';
import { claimLines, ProviderDialog } from './provider-dialog.js';

const { providers } = client.iam;

export function Providers({ tabs }: DirectoryProps) {
  return (
    <Directory<'provider', IdentityProvider>
      noun="provider"
      tabs={tabs}
      purpose="A provider lets people sign in with their company account, through OpenID Connect."
      list={(query, options) => providers.list(query, options)}
      get={(key, options) => providers.get(key, options)}
      keyOf={({ key }) => key}
      row={({ name, issuer, allowedDomains }) => ({
        name,
        about: issuer,
        aside: <Chips items={allowedDomains.slice(0, 3)} />,
      })}
      detail={(provider) => <ProviderDetail provider={provider} />}
      createDialog={<ProviderDialog />}
    />
  );
}

function ProviderDetail({ provider }: { provider: IdentityProvider }) {
  const viewer = useViewer();
  const { key, name, mappings } = provider;
  const may = (permission: string) => viewer.may(['iam', 'providers', key], permission);
  const chips = (items: string[]) => items.length > 0 && <Chips items={items} />;
  return (
    <>
      <header className="detail-head">
        <h2>{name}</h2>
      </header>
      <div className="actions">
        {may('write') && <DialogButton dialog={<ProviderDialog provider={provider} />}>Edit</DialogButton>}
        {may('delete') && (
          <ConfirmButton
            action="Delete"
            title={`Delete ${name}?`}
            notice="The provider is deleted."
            isDangerous
            onSubmit={() => providers.delete(key).then(closeDetail)}
          >
            Everyone who came in through it is signed out.
          </ConfirmButton>
        )}
      </div>
      <Facts
        facts={[
          ['Issuer', provider.issuer],
          ['Client id', <code>{provider.clientId}</code>],
          ['Secret', provider.hasSecret ? 'Set' : 'None'],
          [
            'Redirect URI',
            <>
              <code>{provider.redirectUri}</code>
              <p className="hint">Register it with the provider.</p>
            </>,
          ],
          ['Domains', chips(provider.allowedDomains)],
          ['More scopes', chips(provider.scopes)],
          ['From claims', chips(claimLines(provider))],
          ['Sign-ins last', counted(provider.sessionHours, 'hour')],
        ]}
      />
      <Section title="Mappings">
        {mappings.length === 0 ? (
          <p className="muted">None, so it gives nobody a role.</p>
        ) : (
          <Table
            label="Mappings"
            rows={mappings}
            columns={[
              {
                title: 'Who',
                cell: ({ claim, value = 'true' }) =>
                  claim ? (
                    <code>
                      {claim} = {value}
                    </code>
                  ) : (
                    'Everyone'
                  ),
              },
              { title: 'Roles', cell: ({ roles }) => chips(roles) },
              {
                title: 'Attributes',
                cell: ({ accessAttributes }) => chips(attributeLines(accessAttributes)),
              },
            ]}
          />
        )}
      </Section>
    </>
  );
}
