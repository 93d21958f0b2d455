import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import Papa from 'papaparse';

export const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Runs the built command, and resolves whatever its exit code. */
export function tailwatch(...args): Promise<{ code: number; stdout: string; stderr: string }> {
  return new Promise((resolve) => {
    execFile(process.execPath, [CLI, ...args.map(String)], { maxBuffer: 2 ** 29 }, (error, stdout, stderr) =>
      resolve({ code: error ? Number(error.code ?? -1) : 0, stdout, stderr }),
    );
  });
}

/** The stdout of a command that must succeed. */
export async function output(...args) {
  const { code, stdout, stderr } = await tailwatch(...args);
  if (code !== 0) throw new Error(`tailwatch ${args.join(' ')} exited with ${code}: ${stderr}`);
  return stdout;
}

export const parseCsv = (text) => Papa.parse<Record<string, string>>(text, { header: true, skipEmptyLines: true }).data;

export const parseJsonLines = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
