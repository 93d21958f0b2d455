export function percentile(values, p) {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.min(sorted.length - 1, Math.ceil(p * sorted.length) - 1)];
}

export const median = (values) => percentile(values, 0.5);

export function report(label, figure) {
  console.log(`  ${label.padEnd(58)} ${figure}`);
}

export const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;

/** Seconds by the clock, and of this process's CPU. */
export async function timed(work) {
  const [started, cpuBefore] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const { user, system } = process.cpuUsage(cpuBefore);
  return { result, wall: (performance.now() - started) / 1e3, cpu: (user + system) / 1e6 };
}
