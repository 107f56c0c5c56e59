import { useState } from 'react';
import type { Changes } from '../ui/address-bar.js';
import { Field } from '../ui/form.js';
import { Menu } from '../ui/menu.js';
import { PRESETS, type Period } from './period.js';

interface Props {
  period: Period;
  onChange: (changes: Changes) => void;
}

export function PeriodMenu({ period, onChange, namesAllTime }: Props & { namesAllTime?: boolean }) {
  const { from, to, title } = period;
  return (
    <Menu label="Date" choice={(from ?? to ?? namesAllTime) ? title : undefined}>
      {(close) => (
        <>
          {PRESETS.map((preset) => (
            <button
              key={preset.key}
              className="option"
              aria-current={preset.title === title}
              onClick={() => {
                onChange({ when: preset.key, from: null, to: null });
                close();
              }}
            >
              {preset.title}
            </button>
          ))}
          <DayFields period={period} onChange={onChange} />
        </>
      )}
    </Menu>
  );
}

function DayFields({ period: { from, to }, onChange }: Props) {
  // A date that is half typed is no date yet, and must not be overwritten from the address.
  const [draft, setDraft] = useState<{ name: string; text: string }>();
  const field = (label: string, name: string, day = '') => (
    <Field
      label={label}
      type="date"
      min="1000-01-01"
      max="8999-12-31"
      value={draft?.name === name ? draft.text : day}
      onBlur={() => setDraft(undefined)}
      onChange={({ target }) => {
        setDraft({ name, text: target.value });
        if (target.validity.valid) onChange({ when: 'all', from, to, [name]: target.value });
      }}
    />
  );
  return (
    <div className="menu-foot">
      {field('From', 'from', from)}
      {field('To', 'to', to)}
    </div>
  );
}
