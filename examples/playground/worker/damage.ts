// Finds where a text that arrived differs from the one that was sent.
import { diffChars } from 'diff';
import type { Run } from '../jobs.js';

/** The text that arrived, all of it and nothing else, with a remark wherever it is wrong or something is missing. */
export function markDamage(sent: string, arrived: string): Run[] {
  if (arrived === '') return [];
  const changes = diffChars(sent, arrived);
  return changes.flatMap(({ value, added, removed }, index): Run[] => {
    const before = changes[index - 1];
    if (added) return [{ text: value, remark: before?.removed ? `Sent as “${before.value}”` : 'Not sent' }];
    if (!removed) return [{ text: value }];
    return changes[index + 1]?.added ? [] : [{ text: '', remark: `Missing: “${value}”` }];
  });
}
