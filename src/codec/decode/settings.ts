// A reader's options, and the checked settings that are made of them.
import { checkWhole, type LopsidedError, refuseOption } from '../../errors.js';
import { type CommonOptions, type CommonSettings, checkCommonOptions } from '../../link/options.js';

/** A fault that recovery got past. The plain bytes from `start` up to `end` are lost; there may be none. */
export interface Damage {
  /** The first fault since the last block that was delivered. */
  readonly error: LopsidedError;
  readonly start: number;
  /** Undefined if there is no telling how much was lost, as when an end mark is lost too. */
  readonly end: number | undefined;
}

export interface ReaderOptions extends CommonOptions {
  /** Fails with OUTPUT_TOO_LARGE, before it decodes the block that would pass this many bytes. */
  readonly maxOutputLength?: number;
  /** Delivers every block that can be verified, and reports damage to this function where it would have failed. */
  readonly recover?: (damage: Damage) => void;
}

export interface DecoderSettings extends CommonSettings {
  readonly maxOutputLength: number;
  readonly recover: ReaderOptions['recover'];
}

export function checkDecodeOptions(options: ReaderOptions): DecoderSettings {
  const { channel, shared, isBare } = checkCommonOptions(options);
  const { maxOutputLength = Number.POSITIVE_INFINITY, recover } = options;
  if (maxOutputLength !== Number.POSITIVE_INFINITY) {
    checkWhole('the output limit', maxOutputLength, 0, Number.MAX_SAFE_INTEGER);
  }
  if (recover !== undefined && typeof recover !== 'function') refuseOption('recover must be a function to report to');
  if (recover && isBare) refuseOption('a bare message has no checksums, so it cannot be recovered');
  return { channel, shared, isBare, maxOutputLength, recover };
}
