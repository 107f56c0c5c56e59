import './dialog.css';
import { createContext, use, useId, useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import { Form, type FormProps } from './form.js';
import { useNotify } from './notices.js';

/** Replaces the open dialog. Without content, it closes it. */
type ShowDialog = (content?: ReactNode) => void;

const DialogContext = createContext<ShowDialog>(() => {});

export const useDialog = () => use(DialogContext);

export function DialogHost({ children }: { children: ReactNode }) {
  const [content, setContent] = useState<ReactNode>();
  return (
    <DialogContext value={setContent}>
      {children}
      {content}
    </DialogContext>
  );
}

/** A native modal dialog: the browser keeps the focus inside, closes it on Escape and gives the focus back. */
export function Dialog({ title, children }: { title: string; children: ReactNode }) {
  const ref = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  const show = useDialog();
  useLayoutEffect(() => {
    const dialog = ref.current!;
    dialog.showModal();
    return () => {
      dialog.close();
      // The button that opened the dialog may have been removed, so give the focus somewhere else to go.
      const { activeElement, body } = document;
      if (activeElement === body || dialog.contains(activeElement)) {
        (document.querySelector<HTMLElement>('.detail') ?? document.getElementById('main'))?.focus({
          preventScroll: true,
        });
      }
    };
  }, []);

  return (
    <dialog ref={ref} aria-labelledby={titleId} onCancel={() => show()}>
      <h2 id={titleId}>{title}</h2>
      {children}
    </dialog>
  );
}

/** A dialog that only shows something, until it is dismissed. */
export function InfoDialog({ title, children }: { title: string; children: ReactNode }) {
  const show = useDialog();
  return (
    <Dialog title={title}>
      <div className="form">
        {children}
        <footer>
          <button className="primary" onClick={() => show()}>
            Done
          </button>
        </footer>
      </div>
    </Dialog>
  );
}

export interface FormDialogProps<Result> extends Omit<FormProps<Result>, 'onCancel'> {
  title: string;
  /** Shown as a notice once the form has been submitted successfully. */
  notice?: string;
}

export function FormDialog<Result>({ title, notice, onDone, ...form }: FormDialogProps<Result>) {
  const show = useDialog();
  const notify = useNotify();
  return (
    <Dialog title={title}>
      <Form
        {...form}
        onCancel={() => show()}
        onDone={(result) => {
          show();
          if (notice) notify(notice);
          onDone?.(result);
        }}
      />
    </Dialog>
  );
}

interface DialogButtonProps {
  dialog: ReactNode;
  className?: string;
  /** An accessible name, for when the text alone does not say what the button acts on. */
  label?: string;
  children: ReactNode;
}

export function DialogButton({ dialog, className, label, children }: DialogButtonProps) {
  const show = useDialog();
  return (
    <button className={className} aria-haspopup="dialog" aria-label={label} onClick={() => show(dialog)}>
      {children}
    </button>
  );
}

/** A button that asks before it acts. Its children say what will happen. */
export function ConfirmButton<Result>({
  label,
  children,
  ...props
}: FormDialogProps<Result> & { label?: string }) {
  const dialog = (
    <FormDialog {...props}>
      <p className="muted">{children}</p>
    </FormDialog>
  );
  return (
    <DialogButton dialog={dialog} label={label} className={props.isDangerous ? 'danger' : undefined}>
      {props.action}
    </DialogButton>
  );
}
