import './form.css';
import { useMutation } from '@tanstack/react-query';
import { useId, type ComponentProps, type ReactNode } from 'react';
import { messageOf } from './states.js';
import { inWords } from './wording.js';

export class FormValues {
  constructor(private readonly data: FormData) {}

  all(name: string): string[] {
    return this.data.getAll(name).filter((value) => typeof value === 'string');
  }

  raw(name: string): string {
    return this.all(name)[0] ?? '';
  }

  text(name: string): string {
    return this.raw(name).trim();
  }

  lines(name: string): string[] {
    return this.all(name)
      .flatMap((text) => text.split('\n'))
      .map((line) => line.trim())
      .filter(Boolean);
  }
}

/** A failure that takes more than a sentence to explain. */
export class ExplainedError extends Error {
  constructor(readonly explanation: ReactNode) {
    super('See the explanation');
  }
}

export interface FormProps<Result> {
  /** The text of the submit button. */
  action: string;
  isDangerous?: boolean;
  /** What it throws is shown in the form, which keeps its values. */
  onSubmit: (values: FormValues) => Promise<Result>;
  /** Runs after a successful submit, once the cached queries have been refetched. */
  onDone?: (result: Result) => void;
  onCancel?: () => void;
  /** For a form in which "Cancel" would be mistaken for its action. */
  cancelText?: string;
  children?: ReactNode;
}

export function Form<Result>({
  action,
  isDangerous,
  onSubmit,
  onDone,
  onCancel,
  cancelText = 'Cancel',
  children,
}: FormProps<Result>) {
  const { mutateAsync, isPending, error } = useMutation({ mutationFn: onSubmit });
  return (
    <form
      className="form"
      onSubmit={(event) => {
        event.preventDefault();
        if (isPending) return;
        // A failure is shown through `error`.
        mutateAsync(new FormValues(new FormData(event.currentTarget))).then(onDone, () => {});
      }}
    >
      {children}
      <footer>
        {error && (
          <div className="note bad" role="alert">
            {error instanceof ExplainedError ? error.explanation : withFieldName(messageOf(error))}
          </div>
        )}
        {onCancel && (
          <button type="button" onClick={onCancel}>
            {cancelText}
          </button>
        )}
        <button className={isDangerous ? 'primary danger' : 'primary'} aria-disabled={isPending}>
          {action}
        </button>
      </footer>
    </form>
  );
}

/** The API names a place as `$.properties.email` or `$.acl[0]`, which means little in a form. */
function withFieldName(message: string): string {
  return message.replace(
    /^\$\S*\.(\w+)(?:\[\d+\])?:/,
    (_path, key: string) => `${key === 'acl' ? 'Permissions' : inWords(key)}:`,
  );
}

interface Labels {
  label: string;
  hint?: ReactNode;
}

type Control = (wiring: { id: string; 'aria-describedby'?: string }) => ReactNode;

function Labelled({ label, hint, children }: Labels & { children: Control }) {
  const id = useId();
  const hintId = hint ? `${id}-hint` : undefined;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, 'aria-describedby': hintId })}
      {hint && (
        <p className="hint" id={hintId}>
          {hint}
        </p>
      )}
    </div>
  );
}

export function Field({ label, hint, ...input }: Labels & ComponentProps<'input'>) {
  return (
    <Labelled label={label} hint={hint}>
      {(wiring) => <input autoComplete="off" spellCheck={false} {...wiring} {...input} />}
    </Labelled>
  );
}

/** A list, edited as one item a line. */
export function LinesField({
  label,
  hint,
  lines = [],
  ...area
}: Labels & ComponentProps<'textarea'> & { lines?: string[] }) {
  return (
    <Labelled label={label} hint={hint}>
      {(wiring) => <textarea spellCheck={false} defaultValue={lines.join('\n')} {...wiring} {...area} />}
    </Labelled>
  );
}

export function SelectField({ label, hint, ...select }: Labels & ComponentProps<'select'>) {
  return (
    <Labelled label={label} hint={hint}>
      {(wiring) => <select {...wiring} {...select} />}
    </Labelled>
  );
}

export function Choice({ label, hint, ...input }: Labels & ComponentProps<'input'>) {
  return (
    <label className="choice">
      <input type="checkbox" {...input} />
      <span>
        {label} {hint && <span className="hint">{hint}</span>}
      </span>
    </label>
  );
}
