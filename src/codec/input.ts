// The encoded bytes that a reader has been given and has not yet used.
//
// Parsers are generators that yield when they run out of input, so they read as straight-line code however the input
// is cut into chunks.
import { ByteQueue } from './byte-queue.js';

/** A piece of parsing, which yields when it must wait for input. */
export type Wait<Result> = Generator<undefined, Result, void>;

/** Runs a piece of parsing whose input is all there, so that nothing waits. */
export function finish<Result>(parsing: Wait<Result>): Result {
  return parsing.next().value as Result;
}

export class Input extends ByteQueue {
  hasEnded = false;
  /** Whether the bytes before these are known to be lost, so that they start in the middle of a stream. */
  followsHole = false;

  static of(bytes: Uint8Array): Input {
    const input = new Input();
    input.append(bytes);
    input.hasEnded = true;
    return input;
  }

  /** False if the input ends with fewer bytes at hand. */
  *need(count: number): Wait<boolean> {
    while (this.length < count && !this.hasEnded) yield;
    return this.length >= count;
  }
}
