export function percentile(values, p) {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.min(sorted.length - 1, Math.ceil(p * sorted.length) - 1)];
}

export const median = (values) => percentile(values, 0.5);

export function report(label, figure) {
  console.log(`  ${label.padEnd(58)} ${figure}`);
}

export const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;
