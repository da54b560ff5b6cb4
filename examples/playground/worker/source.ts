// What the user typed or chose, as bytes that are read a slice at a time, since a file may be larger than memory.
import { FieldError } from '../jobs.js';

export interface Source {
  readonly size: number;
  read(start: number, end: number): Promise<Uint8Array<ArrayBuffer>>;
}

/** `field` is the input that a fault is laid to. */
export function sourceOf(field: string, input: string | Blob): Source {
  const blob = typeof input === 'string' ? new Blob([input]) : input;
  if (blob.size === 0)
    throw new FieldError(field, input === '' ? 'type a message, or choose a file' : 'this file is empty');
  const refuse = (): never => {
    throw new FieldError(field, 'this cannot be read: it may be a folder, or have changed since it was chosen');
  };
  return {
    size: blob.size,
    read: async (start, end) => new Uint8Array(await blob.slice(start, end).arrayBuffer().catch(refuse)),
  };
}
