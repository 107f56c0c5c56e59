import type { AccessWarning } from '#client';
import type { ReactNode } from 'react';
import { changeAddress } from '../ui/address-bar.js';
import { FormDialog, InfoDialog, useDialog } from '../ui/dialog.js';
import type { FormValues } from '../ui/form.js';

type Saved = ({ id: string } | { key: string }) & { warnings?: AccessWarning[] };

interface Props {
  noun: string;
  /** The name of the item being edited. Without one, the dialog creates an item and then opens it. */
  name: string | undefined;
  onSubmit: (values: FormValues) => Promise<Saved>;
  children: ReactNode;
}

/** Creates or edits a principal, role or client, and then shows the server's warnings, if there are any. */
export function SaveDialog({ noun, name, ...form }: Props) {
  const show = useDialog();
  const isNew = name === undefined;

  function onDone(saved: Saved) {
    if (isNew) changeAddress({ open: 'id' in saved ? saved.id : saved.key });
    const notes = saved.warnings?.map(({ message }, at) => (
      <p key={at} className="note">
        {message}
      </p>
    ));
    if (notes) show(<InfoDialog title="Saved, with warnings">{notes}</InfoDialog>);
  }

  const [title, action] = isNew ? [`New ${noun}`, 'Create'] : [`Edit ${name}`, 'Save'];
  return (
    <FormDialog {...form} title={title} action={action} notice={`The ${noun} is saved.`} onDone={onDone} />
  );
}
