// Adds up what noise did to one packet stream, for its report.
import type { Repair } from '../plan.js';
import type { Group } from './group.js';
import { WINDOW_GROUPS } from './sequence.js';

const UNHARMED = { lostPackets: 0, mendedPackets: 0, repairedBytes: 0 };
const NOTHING = { arrivedPackets: 0, ...UNHARMED, margin: Number.POSITIVE_INFINITY };

export class Account {
  /** Bytes of the input that were passed over since the last report. */
  skippedBytes = 0;
  /** Packets may still come for these groups, so they are counted as late as possible. */
  private readonly open: Group[] = [];
  private sums = NOTHING;
  /** The stream's figures at the last report, which a report of stray bytes after it repeats. */
  private reported = NOTHING;

  add(group: Group): void {
    if (this.open.push(group) > WINDOW_GROUPS) this.count(1);
  }

  /** The damage since the last report, if there was any. */
  report(): Repair | undefined {
    this.count(this.open.length);
    const { skippedBytes } = this;
    const hasNewGroups = this.sums !== NOTHING;
    const sums = hasNewGroups ? this.sums : { ...this.reported, ...UNHARMED };
    if (sums.arrivedPackets === 0) return undefined;
    this.reported = sums;
    this.sums = NOTHING;
    this.skippedBytes = 0;
    const { mendedPackets, ...others } = sums;
    if (sums.lostPackets + mendedPackets + skippedBytes === 0) return undefined;
    return { ...others, ...(mendedPackets > 0 && { mendedPackets }), skippedBytes };
  }

  private count(groupCount: number): void {
    for (const group of this.open.splice(0, groupCount)) {
      const { arrivedCount, mendedCount, packetCount, dataCount, repairedBytes, isWhole } = group;
      const { sums } = this;
      const spare = arrivedCount - dataCount;
      this.sums = {
        arrivedPackets: sums.arrivedPackets + arrivedCount,
        lostPackets: sums.lostPackets + packetCount - arrivedCount,
        mendedPackets: sums.mendedPackets + mendedCount,
        repairedBytes: sums.repairedBytes + repairedBytes,
        margin: Math.min(sums.margin, isWhole ? spare : Math.min(-1, spare)),
      };
    }
  }
}
