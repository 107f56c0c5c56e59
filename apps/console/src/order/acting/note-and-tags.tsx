import { DialogButton } from '../../ui/dialog.js';
import { Choice, LinesField, type FormValues } from '../../ui/form.js';
import type { OpenOrder } from '../order-queries.js';
import { useOrderRights } from '../order-rights.js';
import { ChangeDialog, type Send } from './change-dialog.js';
import { applying, nameOf } from './commands.js';
import type { WholeOrder } from './order-basis.js';

export function NoteButton(open: OpenOrder) {
  const reference = useOrderRights(open.order)('applyCommands:addNote');
  if (!reference) return null;
  const adding = (text: string) => applying({ type: 'addNote', text });

  function save(send: Send, values: FormValues) {
    if (!values.text('text')) throw new Error('The note is empty.');
    return send(adding(values.text('text').replaceAll('\r\n', '\n')));
  }

  const dialog = (
    <ChangeDialog
      {...open}
      reference={reference}
      probe={adding('Preview')}
      title={`Write a note on ${nameOf(open.order)}`}
      action="Save"
      notice="The note is saved."
      onSubmit={save}
    >
      {() => <LinesField label="Note" name="text" className="prose" dir="auto" spellCheck required />}
    </ChangeDialog>
  );
  return <DialogButton dialog={dialog}>Write a note</DialogButton>;
}

export function TagsButton(open: OpenOrder) {
  const holds = useOrderRights(open.order);
  const [adds, removes] = [holds('applyCommands:addTag'), holds('applyCommands:removeTag')];
  const reference = adds ?? (open.order.tags?.length ? removes : undefined);
  if (!reference) return null;

  async function save(send: Send, values: FormValues, { tags }: WholeOrder) {
    const dropped = removes && tags ? tags.filter((_, at) => !values.all('kept').includes(String(at))) : [];
    const commands = [
      ...dropped.map((key) => ({ type: 'removeTag', key }) as const),
      ...values.lines('added').map((key) => ({ type: 'addTag', key }) as const),
    ];
    if (commands.length > 0) await send(applying(...commands));
  }

  const probe = applying({ type: adds ? 'addTag' : 'removeTag', key: open.order.tags?.[0] ?? 'preview' });
  const dialog = (
    <ChangeDialog
      {...open}
      {...{ reference, probe }}
      title={`Tag ${nameOf(open.order)}`}
      action="Save"
      notice="The tags are saved."
      onSubmit={save}
    >
      {({ tags }) => (
        <>
          {adds && <LinesField label="New tags" name="added" hint="One a line." />}
          {!!tags?.length && (
            <fieldset disabled={!removes}>
              <legend>Tags to keep</legend>
              {tags.map((tag, at) => (
                <Choice key={tag} name="kept" value={at} label={tag} defaultChecked />
              ))}
            </fieldset>
          )}
        </>
      )}
    </ChangeDialog>
  );
  return <DialogButton dialog={dialog}>Tags</DialogButton>;
}
