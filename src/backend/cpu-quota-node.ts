// The share of the machine that Linux grants this process. Node 20 counts the host's cores even in a small container.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';

type Read = (path: string) => string;

const GROUPS = '/sys/fs/cgroup';

function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** The cores' worth of time that the tightest control group around this process allows, or Infinity. */
export function cpuQuota(read: Read = readOrEmpty): number {
  const quotas = read('/proc/self/cgroup')
    .split('\n')
    .flatMap((line) => {
      const [, controllers, group] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
      if (controllers === '')
        return lineage(group).map((path) => ratio(...read(`${GROUPS}${path}/cpu.max`).split(' ')));
      if (!controllers?.split(',').includes('cpu')) return [];
      // The first version of control groups has a folder for each controller, and two files.
      return lineage(group).map((path) =>
        ratio(...['quota', 'period'].map((name) => read(`${GROUPS}/cpu${path}/cpu.cfs_${name}_us`))),
      );
    });
  return Math.min(...quotas);
}

/** A group and those around it. A container sees its own group at the root, whatever its name on the host. */
function lineage(group: string): string[] {
  return group === '/' ? [''] : [group, ...lineage(posix.dirname(group))];
}

/** "max", -1 and a missing file all mean no limit. */
function ratio(...[quota, period]: string[]): number {
  const cores = Number(quota) / Number(period);
  return cores > 0 ? cores : Infinity;
}
