import type { Address } from '#client';
import { useViewer } from '../../session/viewer.js';
import { DialogButton } from '../../ui/dialog.js';
import { Field, type FormValues } from '../../ui/form.js';
import { addressLabel } from '../history/draw-values.js';
import type { OpenOrder, Part } from '../order-queries.js';
import { useOrderRights } from '../order-rights.js';
import { ADDRESS_LINES } from '../order-values.js';
import { ChangeDialog, type Send } from './change-dialog.js';
import { applying } from './commands.js';
import type { WholeOrder } from './order-basis.js';

/** Changes the address of the delivery, or without one the invoice address. */
export function AddressButton({ delivery, ...open }: OpenOrder & { delivery?: Part<'deliveries'> }) {
  const viewer = useViewer();
  const { deliveryId } = delivery ?? {};
  const [node, field, type] = delivery
    ? ['delivery', 'deliveryAddress', 'setDeliveryAddress']
    : ['order', 'invoiceAddress', 'setInvoiceAddress'];
  const reference = useOrderRights(open.order)(`applyCommands:${type}`);
  const keys = ADDRESS_LINES.flat().filter((key) => viewer.reads(node, `${field}.${key}`));
  if (!reference || keys.length === 0 || (delivery && !deliveryId)) return null;

  const setting = (address: Address) =>
    applying(
      deliveryId
        ? { type: 'setDeliveryAddress', deliveryId, ...address }
        : { type: 'setInvoiceAddress', ...address },
    );
  const addressIn = ({ invoiceAddress, deliveries }: WholeOrder) =>
    delivery
      ? (deliveries?.nodes.find((each) => each.deliveryId === deliveryId) ?? delivery).deliveryAddress
      : invoiceAddress;

  /** Sends only what was edited, so that a second try after a conflict keeps the other person's changes. */
  async function save(send: Send, values: FormValues, order: WholeOrder) {
    // A text field drops line breaks, which is no edit.
    const edited = keys.filter(
      (key) => values.raw(key) !== (addressIn(order)?.[key] ?? '').replace(/[\r\n]/g, ''),
    );
    if (edited.length > 0)
      await send(setting(Object.fromEntries(edited.map((key) => [key, values.text(key) || null]))));
  }

  const title = `Change the ${delivery ? 'delivery' : 'invoice'} address`;
  const dialog = (
    <ChangeDialog
      {...open}
      reference={reference}
      probe={setting({})}
      title={title}
      action="Save"
      notice="The address is saved."
      onSubmit={save}
    >
      {(order) => (
        <div className="side-by-side">
          {keys.map((key) => (
            <Field
              key={key}
              label={addressLabel(key)}
              name={key}
              dir="auto"
              defaultValue={addressIn(order)?.[key] ?? ''}
            />
          ))}
        </div>
      )}
    </ChangeDialog>
  );
  return (
    <DialogButton className="small" dialog={dialog}>
      Change {delivery ? 'delivery' : 'invoice'} address
    </DialogButton>
  );
}
