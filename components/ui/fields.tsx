import { useId, type ComponentProps, type ReactNode } from "react";

interface Labelled {
  label: ReactNode;
  hint?: ReactNode;
}

interface Edited<T> extends Labelled {
  value: T;
  onChange: (value: T) => void;
}

type Rest<Tag extends "input" | "textarea"> = Omit<ComponentProps<Tag>, "value" | "onChange">;

/** Some browsers send what is typed to a server to check its spelling. */
const PRIVATE = { spellCheck: false, autoCapitalize: "off", autoCorrect: "off" };

interface FieldProps extends Labelled {
  children: (control: { id: string; "aria-describedby"?: string }) => ReactNode;
}

function Field({ label, hint, children }: FieldProps): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, "aria-describedby": hint ? `${id}-hint` : undefined })}
      {hint && (
        <p className="hint" id={`${id}-hint`}>
          {hint}
        </p>
      )}
    </div>
  );
}

export function TextField({ label, hint, onChange, ...props }: Edited<string> & Rest<"input">): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => <input {...control} {...PRIVATE} {...props} onChange={({ target }) => onChange(target.value)} />}
    </Field>
  );
}

export function TextArea({ label, hint, onChange, ...props }: Edited<string> & Rest<"textarea">): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <textarea rows={3} {...control} {...PRIVATE} {...props} onChange={({ target }) => onChange(target.value)} />
      )}
    </Field>
  );
}

interface SelectProps<T> extends Edited<T> {
  options: readonly (readonly [value: T, label: string])[];
}

export function Select<T extends string>({ label, hint, value, onChange, options }: SelectProps<T>): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <select {...control} value={value} onChange={({ target }) => onChange(target.value as T)}>
          {options.map(([option, text]) => (
            <option key={option} value={option}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

interface ChoiceProps extends Labelled {
  checked: boolean;
  onChange: (checked: boolean) => void;
  /** Makes it a radio button of this group, rather than a checkbox. */
  group?: string;
}

export function Choice({ label, hint, checked, onChange, group }: ChoiceProps): ReactNode {
  return (
    <label className="choice">
      <input
        type={group ? "radio" : "checkbox"}
        name={group}
        checked={checked}
        onChange={({ target }) => onChange(target.checked)}
      />
      <span>
        {label}
        {hint && <span className="hint"> {hint}</span>}
      </span>
    </label>
  );
}
