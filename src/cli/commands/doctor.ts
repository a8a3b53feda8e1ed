import type { Command } from 'commander';
import type { Diagnosis, Verdict } from '../../diagnose/doctor.js';
import { counted } from '../../io/limits.js';
import { addExamples, jsonOption } from '../flags.js';
import { formatNumber, printJson, printSummary } from '../summary.js';

export function register(program: Command): void {
  const command = program
    .command('doctor')
    .description('say which GPU adapter is found, or why none and what to do, and test each backend')
    .addOption(jsonOption())
    .action(doctor);
  addExamples(command, 'ufl doctor', 'ufl doctor --json');
}

async function doctor({ json }: { json?: boolean }): Promise<void> {
  const [{ diagnose }, { createSolver }] = await Promise.all([
    import('../../diagnose/doctor.js'),
    import('../../index.js'),
  ]);
  const solver = createSolver();
  const diagnosis = await diagnose(solver.solve).finally(solver.dispose);
  const runtime = `Node ${process.versions.node} on ${process.platform} ${process.arch}`;
  if (json) printJson({ runtime, ...diagnosis });
  else print(runtime, diagnosis);
  // Having no GPU is not a fault.
  if (diagnosis.cpu.failure || diagnosis.gpu.failure) process.exitCode = 1;
}

function describeProbe(probe: NonNullable<Diagnosis['gpu']['probe']>, cpuRate = 0): string {
  const rough = (value: number): string => formatNumber(Number(value.toPrecision(2)));
  const coded = Object.entries(probe.codedProductsPerSecond).map(
    ([variant, rate]) => `${rough(rate / 1e9)} ${variant}`,
  );
  return (
    `A wait takes ${rough(1000 * probe.waitSeconds)} ms, and uploads run at ${rough(probe.uploadBytesPerSecond / 1e9)} GB/s. ` +
    `Billions of products a second: ${rough(probe.productsPerSecond / 1e9)} in float32; on bytes ${coded.join(', ')}; ` +
    `${rough(cpuRate / 1e9)} on the CPU.`
  );
}

function print(runtime: string, { cpu, gpu, auto }: Diagnosis): void {
  const verdict = ({ works, failure }: Partial<Verdict>): string =>
    works ? 'Test solves are right.' : `A test solve FAILED: ${failure}`;
  const choice =
    auto.backend === 'cpu'
      ? `Takes the CPU. ${gpu.adapter === null ? 'Every feature works there.' : auto.reason}`
      : `Takes the GPU from about ${formatNumber(auto.from.points)} points in ${auto.from.dimensions} dimensions with k = ${formatNumber(auto.from.k)}, if they have many intrinsic dimensions, and the CPU otherwise.`;
  printSummary([
    ['Runtime', runtime],
    ['CPU', `WebAssembly SIMD on ${counted(cpu.threads, 'thread')}. ${verdict(cpu)}`],
    [
      'GPU',
      gpu.adapter === null ? gpu.reason : `${gpu.adapter} (${gpu.software ? 'software' : 'hardware'}). ${verdict(gpu)}`,
    ],
    ['Probe', gpu.probe && describeProbe(gpu.probe, cpu.productsPerSecond)],
    ['Auto', choice],
    ['Advice', gpu.failure && 'Update the GPU driver, and pass --backend cpu until then.'],
  ]);
}
