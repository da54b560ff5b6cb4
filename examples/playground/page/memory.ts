// Keeps what the user typed through a reload, and through Back. A browser would refill the fields only after the page
// had read them, so each has autocomplete off, and is refilled from here. Nothing outlasts the browser's tab.
import { find } from './view.js';

/** The fields of a form by their ids: the text, or whether a box is ticked. */
export type Values = Readonly<Record<string, string | boolean>>;

/** The keys whose values the browser would not store. */
const unkept = new Set<string>();

export function recall<Value>(key: string): Value | undefined {
  try {
    return JSON.parse(sessionStorage.getItem(`lopsided.${key}`) ?? 'null') ?? undefined;
  } catch {
    return undefined;
  }
}

/** If there is no room, or no storage at all, the browser is told to ask before it leaves the page. */
export function keep(key: string, value: unknown): void {
  try {
    sessionStorage.removeItem(`lopsided.${key}`);
    sessionStorage.setItem(`lopsided.${key}`, JSON.stringify(value));
    unkept.delete(key);
  } catch {
    unkept.add(key);
  }
  window.onbeforeunload = unkept.size > 0 ? (event): void => event.preventDefault() : null;
}

export class Form {
  private readonly fields: readonly HTMLInputElement[];

  /** Refills the fields. `onChange` is called after each change, whether the user or `fill` makes it. */
  constructor(
    private readonly key: string,
    ids: readonly string[],
    private readonly onChange: () => void,
  ) {
    this.fields = ids.map((id) => find<HTMLInputElement>(`#${id}`));
    this.write(recall<Values>(key) ?? {});
    for (const field of this.fields) field.addEventListener('input', () => this.fill({}));
  }

  get values(): Values {
    return Object.fromEntries(
      this.fields.map(({ id, type, checked, value }) => [id, type === 'checkbox' ? checked : value]),
    );
  }

  fill(values: Values): void {
    this.write(values);
    keep(this.key, this.values);
    this.onChange();
  }

  private write(values: Values): void {
    for (const field of this.fields) {
      const value = values[field.id];
      if (typeof value === 'boolean') field.checked = value;
      else if (value !== undefined) field.value = value;
    }
  }
}
