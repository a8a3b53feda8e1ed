// What the package takes from the machine: cores, threads, and advice that fits its system.
import { afterEach, expect, test, vi } from 'vitest';
import { platform } from '#platform';
import { cpuQuota } from '../../src/backend/cpu-quota-node.ts';
import { Engine } from '../../src/backend/engine.ts';
import { remedyForDawn } from '../../src/backend/gpu/adapter-node.ts';

afterEach(() => vi.restoreAllMocks());

const v1 = (path, quota) => ({ [`cpu${path}/cpu.cfs_quota_us`]: quota, [`cpu${path}/cpu.cfs_period_us`]: '100000\n' });

test.each([
  ['a container', '0::/\n', { 'cpu.max': '150000 100000\n' }, 1.5],
  ['no limit', '0::/\n', { 'cpu.max': 'max 100000\n' }, Infinity],
  ['a limit on a parent', '0::/a/b\n', { 'a/b/cpu.max': '800000 100000\n', 'a/cpu.max': '100000 50000\n' }, 2],
  ['a container that shows its name on the host', '3:cpu,cpuacct:/docker/f00\n', v1('', '50000\n'), 0.5],
  ['the first version beside the second', '4:cpuset:/x\n1:cpu:/job\n0::/\n', v1('/job', '300000\n'), 3],
  ['the first version with no limit', '1:cpu:/\n', v1('', '-1\n'), Infinity],
  ['no control groups', '', {}, Infinity],
])('the CPU quota under %s', (_name, groups, files, cores) => {
  const read = (path) => (path === '/proc/self/cgroup' ? groups : (files[path.replace('/sys/fs/cgroup/', '')] ?? ''));
  expect(cpuQuota(read)).toBe(cores);
});

test('threads start as the work repays them, and no more than it has tasks for', async () => {
  const started = vi
    .spyOn(platform, 'startThread')
    .mockImplementation(() => ({ remote: { start: () => new Promise(() => {}) }, onDeath() {}, terminate() {} }));
  const engine = new Engine();
  const counts = [];
  await engine.call({ threads: 16 }, undefined, async ({ cpu, run }) => {
    for (const [operations, tasks] of [[1e12, 1], [1.5e7], [1.5e7], [1e8], [1e12, 6], [0]]) {
      cpu.pool.expect(operations, run, tasks);
      counts.push(started.mock.calls.length);
    }
  });
  await engine.dispose();
  expect(counts).toEqual([0, 0, 1, 3, 5, 15]);
});

test.each([
  ['darwin', '23.6.0', '', /macOS 15/],
  ['darwin', '24.0.0', '', /npm install webgpu/],
  ['linux', '5.4.0', '2.31', /glibc 2\.34, and this system has 2\.31/],
  ['linux', '5.4.0', '2.4', /has 2\.4/],
  ['linux', '6.1.0', '', /has none/],
  ['linux', '6.1.0', '2.34', /npm install webgpu/],
  ['win32', '10.0', '', /npm install webgpu/],
])('where Dawn does not load on %s %s with glibc "%s", the advice fits', (system, kernel, glibc, advice) => {
  expect(remedyForDawn(system, kernel, glibc)).toMatch(advice);
});
