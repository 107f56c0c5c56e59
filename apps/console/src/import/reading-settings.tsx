import type { ImportOptions } from '#importer';
import { Choice, Field, SelectField } from '../ui/form.js';
import { Card } from '../ui/page.js';
import { choosing, targetsOf } from './column-choices.js';
import { FIELD_LABELS as LABELS } from './form-words.js';
import { changeSettings, type ImportState } from './import-state.js';
import type { Columns } from './messages.js';

export function ReadingSettings({
  state: { options, isUpdate, columns },
  mayUpdate,
}: {
  state: ImportState;
  mayUpdate: boolean;
}) {
  const change = (name: keyof ImportOptions, value: string) => {
    if ((options[name] ?? '') !== value)
      changeSettings({ options: { ...options, [name]: value || undefined } });
  };
  const select = (
    label: string,
    name: 'layout' | 'tax' | 'dateFormat' | 'decimal' | 'delimiter',
    choices: Record<string, string>,
  ) => (
    <SelectField
      label={label}
      value={options[name] ?? ''}
      onChange={({ target }) => change(name, target.value)}
    >
      <option value="">As the file shows</option>
      {Object.entries(choices).map(([value, title]) => (
        <option key={value} value={value}>
          {title}
        </option>
      ))}
    </SelectField>
  );
  const text = (
    label: string,
    name: 'currency' | 'timezone' | 'encoding' | 'sheet',
    placeholder: string,
    pattern?: string,
  ) => {
    const commit = (input: HTMLInputElement) =>
      input.reportValidity() &&
      change(name, name === 'currency' ? input.value.toUpperCase() : input.value.trim());
    return (
      <Field
        label={label}
        placeholder={placeholder}
        pattern={pattern}
        defaultValue={options[name]}
        onBlur={({ target }) => commit(target)}
        onKeyDown={({ key, currentTarget }) => key === 'Enter' && commit(currentTarget)}
      />
    );
  };
  const layouts = Object.fromEntries(columns?.layouts.map(({ name, title }) => [name, title]) ?? []);

  return (
    <Card title="How to read it">
      <div className="side-by-side reading">
        {select(LABELS.layout, 'layout', { none: 'None', ...layouts })}
        {text(LABELS.currency, 'currency', 'Such as EUR', '[A-Za-z]{3}')}
        {text(LABELS.timezone, 'timezone', 'UTC, or Europe/Oslo')}
        {select(LABELS.tax, 'tax', { added: 'Added to the prices', included: 'Included in the prices' })}
        {select(LABELS['date-format'], 'dateFormat', {
          dmy: 'dmy: day first',
          mdy: 'mdy: month first',
          ymd: 'ymd: year first',
        })}
        {select(LABELS.decimal, 'decimal', { '.': 'Point', ',': 'Comma' })}
        {select(LABELS.delimiter, 'delimiter', { ',': 'Comma', ';': 'Semicolon', '\t': 'Tab', '|': 'Pipe' })}
        {text(LABELS.encoding, 'encoding', 'Such as windows-1250')}
        {text(LABELS.sheet, 'sheet', 'Of a workbook')}
      </div>
      {mayUpdate && (
        <Choice
          label={LABELS.update}
          hint="Otherwise an order whose number exists is skipped."
          checked={isUpdate}
          onChange={({ target }) => changeSettings({ isUpdate: target.checked })}
        />
      )}
    </Card>
  );
}

export function ColumnMapping({ columns, options }: { columns: Columns; options: ImportOptions }) {
  const { column: choices = [] } = options;
  const choose = (column: string[]) => changeSettings({ options: { ...options, column } });
  return (
    <Card
      title="Columns"
      tools={
        choices.length > 0 && (
          <button className="quiet" onClick={() => choose([])}>
            Undo my choices
          </button>
        )
      }
    >
      <div className="columns">
        {columns.headers.map((header, at) => {
          // The user's own choice shows at once, before the file has been read again.
          const own = choices.find((choice) =>
            [header, `#${at + 1}`].includes(choice.replace(/^[^=]*=/, '') || '='),
          );
          const [target = '', ...more] = own ? [own.split('=')[0]] : targetsOf(columns, header);
          return (
            <SelectField
              key={at}
              label={header || `Column ${at + 1}`}
              hint={more.length > 0 && `Also ${more.join(', ')}`}
              className={target ? undefined : 'muted'}
              value={target}
              onChange={(event) => choose(choosing(choices, columns, at, event.target.value))}
            >
              <option value="">Nothing in particular</option>
              {[...new Set([...columns.targets, target || []].flat())].map((each) => (
                <option key={each}>{each}</option>
              ))}
            </SelectField>
          );
        })}
      </div>
      <p className="hint">A column that is nothing in particular is kept as a dynamic value.</p>
    </Card>
  );
}
