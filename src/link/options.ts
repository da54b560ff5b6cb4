// The options that a writer and a reader share.
import { type Channel, type ChannelDescription, getChannel } from '../channel/channel.js';
import type { Codebook } from '../codebook/codebook.js';
import { sharedCodeOf } from '../codebook/compile.js';
import type { SharedCode } from '../codebook/shared-code.js';
import { checkOptions, refuseOption, showValue } from '../errors.js';

/** What both ends must agree on. */
export interface CommonOptions {
  /** `telegraph` by default, or the codebook's. A decoder needs it only for `text` on a channel that is not built in. */
  readonly channel?: ChannelDescription;
  /** A code that both ends hold, so that the stream need not carry one. */
  readonly codebook?: Codebook;
  /** Codewords alone: no header, no checksum, no end mark. Needs a codebook. */
  readonly bare?: boolean;
}

export interface CommonSettings {
  readonly channel: Channel | undefined;
  readonly shared: SharedCode | undefined;
  readonly isBare: boolean;
}

export function checkCommonOptions(options: CommonOptions): CommonSettings {
  const { codebook, bare = false } = checkOptions(options);
  const shared = codebook === undefined ? undefined : sharedCodeOf(codebook);
  const channel = options.channel === undefined ? shared?.channel : getChannel(options.channel);
  if (shared && channel?.name !== shared.channel.name) {
    refuseOption(`the codebook is for the channel ${shared.channel.name}, not ${channel?.name}`);
  }
  if (typeof bare !== 'boolean') refuseOption(`bare must be true or false, got ${showValue(bare)}`);
  if (bare && !shared) refuseOption('a bare message needs a codebook');
  return { channel, shared, isBare: bare };
}
