import { isOrdnaError, type IdentityProvider } from '#client';
import { useState } from 'react';
import { client } from '../session/client.js';
import { Field, LinesField, SelectField, type FormValues } from '../ui/form.js';
import { attributeLines, parseAttributeLines } from './attributes-text.js';
import { SaveDialog } from './save-dialog.js';

type Mapping = IdentityProvider['mappings'][number];

const { providers } = client.iam;

export const claimLines = (provider?: IdentityProvider) =>
  Object.entries(provider?.attributeClaims ?? {}).map((pair) => pair.join(' = '));

export function ProviderDialog({ provider }: { provider?: IdentityProvider }) {
  async function save(values: FormValues) {
    const key = provider?.key ?? values.text('key');
    if (!provider) await demandFree(key);
    const claims = Object.entries(parseAttributeLines(values.lines('attributeClaims')));
    const twice = claims.find(([, names]) => names.length > 1);
    if (twice) throw new Error(`The attribute ${twice[0]} can come from one claim only.`);
    const body = {
      name: values.text('name'),
      issuer: values.text('issuer'),
      clientId: values.text('clientId'),
      clientSecret: values.text('clientSecret') || undefined,
      clientAuthentication: values.raw('clientAuthentication') as IdentityProvider['clientAuthentication'],
      allowedDomains: values.lines('allowedDomains'),
      scopes: values.lines('scopes'),
      sessionHours: Number(values.text('sessionHours')),
      attributeClaims: Object.fromEntries(claims.map(([attribute, [claim]]) => [attribute, claim!])),
      mappings: values.all('mapping').map((id) => ({
        claim: values.text(`claim${id}`) || undefined,
        value: values.raw(`value${id}`) || undefined,
        roles: values.lines(`roles${id}`),
        accessAttributes: parseAttributeLines(values.lines(`attributes${id}`)),
      })),
    };
    return providers.put(key, body, { etag: provider?.etag });
  }

  return (
    <SaveDialog noun="provider" name={provider?.name} onSubmit={save}>
      <div className="side-by-side">
        <Field
          label="Name"
          name="name"
          required
          defaultValue={provider?.name}
          hint="The sign-in page shows it."
        />
        {!provider && <Field label="Key" name="key" required hint="For its address, such as acme." />}
      </div>
      <Field label="Issuer" name="issuer" type="url" required defaultValue={provider?.issuer} />
      <div className="side-by-side">
        <Field label="Client id" name="clientId" required defaultValue={provider?.clientId} />
        <Field
          label="Client secret"
          name="clientSecret"
          type="password"
          autoComplete="new-password"
          hint={provider?.hasSecret && 'Leave it empty to keep it.'}
        />
        <SelectField
          label="The secret is sent"
          name="clientAuthentication"
          defaultValue={provider?.clientAuthentication}
        >
          <option value="client_secret_basic">As HTTP Basic</option>
          <option value="client_secret_post">In the form</option>
        </SelectField>
        <Field
          label="Hours that a sign-in lasts"
          name="sessionHours"
          type="number"
          min={1}
          required
          defaultValue={provider?.sessionHours ?? 12}
        />
        <LinesField
          label="E-mail domains"
          name="allowedDomains"
          required
          lines={provider?.allowedDomains}
          hint="One a line."
        />
        <LinesField
          label="More scopes"
          name="scopes"
          lines={provider?.scopes}
          hint="Beside openid, email and profile."
        />
      </div>
      <LinesField
        label="Attributes from claims"
        name="attributeClaims"
        lines={claimLines(provider)}
        hint="One a line, such as channelKey = stores."
      />
      <MappingFields mappings={provider?.mappings ?? []} />
    </SaveDialog>
  );
}

/** A PUT would silently replace the existing provider. */
async function demandFree(key: string): Promise<void> {
  const existing = await providers.get(key).catch((error: unknown) => {
    if (!isOrdnaError(error, 'NOT_FOUND', 'FORBIDDEN')) throw error;
  });
  if (existing) throw new Error(`There is a provider ${key} already.`);
}

function MappingFields({ mappings }: { mappings: Mapping[] }) {
  const [rows, setRows] = useState<(Partial<Mapping> | undefined)[]>(mappings);
  return (
    <>
      {rows.map(
        (row, id) =>
          row && (
            <fieldset key={id} className="mapping">
              <legend>Mapping {id + 1}</legend>
              <input type="hidden" name="mapping" value={id} />
              <div className="side-by-side">
                <Field
                  label="Claim"
                  name={`claim${id}`}
                  defaultValue={row.claim}
                  autoFocus={id >= mappings.length}
                  hint="Such as groups. Empty means everyone."
                />
                <Field
                  label="Value"
                  name={`value${id}`}
                  defaultValue={row.value}
                  hint="What the claim is, or holds."
                />
                <LinesField label="Roles" name={`roles${id}`} lines={row.roles} hint="One key a line." />
                <LinesField
                  label="Attributes"
                  name={`attributes${id}`}
                  lines={attributeLines(row.accessAttributes ?? {})}
                  hint="Such as channelKey = WEB-SE."
                />
              </div>
              <button type="button" className="small" onClick={() => setRows(rows.with(id, undefined))}>
                Remove mapping {id + 1}
              </button>
            </fieldset>
          ),
      )}
      <button type="button" onClick={() => setRows([...rows, {}])}>
        Add a mapping to roles
      </button>
    </>
  );
}
