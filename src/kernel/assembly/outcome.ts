// A function returns one value, so the readers leave the rest of their answer here.

export const DONE: i32 = 0;
/** The bits ended inside a codeword. */
export const SHORT: i32 = 1;
/** The bits begin no codeword. */
export const INVALID: i32 = 2;

export let status: i32 = DONE;
/** The bit after the last whole item. */
export let stopPosition: i32 = 0;

export function stop(reason: i32, position: i32): void {
  status = reason;
  stopPosition = position;
}
