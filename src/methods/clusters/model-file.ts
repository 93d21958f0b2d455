import { createHash } from 'node:crypto';
import { z } from 'zod';
import { InputError } from '../../core/errors.js';
import { settingsSchema } from '../../core/settings.js';
import { validate } from '../../core/validation.js';
import { findIndicator } from '../indicators/catalogue.js';

const MODEL_FORMAT = 'tailwatch-model';
const MODEL_VERSION = 1;

/** The id of the stand-in for a model, where none was fitted. */
export const NO_MODEL_ID = 'none';

const count = z.int().min(0);
const numbers = z.array(z.number()).min(1);

const indicatorSchema = z.object({
  name: z.string(),
  /** −1 where a higher value is safer. */
  sign: z.literal([1, -1]),
  /** The mean and standard deviation of the indicator after its sign and the log-modulus are applied. */
  mean: z.number(),
  sd: z.number().positive(),
});

const componentSchema = z.object({
  name: z.string(),
  loadings: numbers,
  mean: z.number(),
  sd: z.number().positive(),
  /** Its part of the variance that the factor's kept components explain. */
  share: z.number().positive(),
});

const factorSchema = z.object({
  name: z.string(),
  indicators: z.array(indicatorSchema).min(1),
  components: z.array(componentSchema).min(1),
  explained_variance: numbers,
  cronbach_alpha: z.number().nullable(),
});

const clusterSchema = z.object({ centroid: numbers, rows: count, distance_p99: z.number().min(0) });
const branchSchema = z.object({ centroid: numbers, clusters: z.array(clusterSchema).min(1) });

const leftOutSchema = z.object({
  factor: z.string(),
  indicator: z.string(),
  reason: z.string(),
  /** The input that would bring it back. */
  needs: z.string().nullable(),
});

const levelSchema = z.object({
  level: z.string(),
  rows: count,
  chosen_k: count,
  by_k: z.array(
    z.object({
      k: count,
      inertia: z.number(),
      silhouette: z.number().nullable(),
      davies_bouldin: z.number().nullable(),
    }),
  ),
});

const fieldsSchema = z.object({
  format: z.literal(MODEL_FORMAT),
  version: z.literal(MODEL_VERSION),
  id: z.string().min(1),
  seed: z.int(),
  simulated: z.boolean(),
  fitted: z.object({ from: z.iso.date(), until: z.iso.date(), rows: count, banks: count }),
  indexes: settingsSchema.shape.indexes,
  method: settingsSchema.shape.method,
  clustering: settingsSchema.shape.clustering,
  drop_outliers: z.boolean(),
  factors: z.array(factorSchema).min(1),
  min_components: z.int().min(1),
  /** Riskiest first, as are the clusters in each, so that counting through them gives the clusters' numbers. */
  branches: z.array(branchSchema).min(1),
  left_out: z.array(leftOutSchema),
  warnings: z.array(z.string()),
  diagnostics: z.object({ unrated_rows: count, dropped_values: count, levels: z.array(levelSchema) }),
});

export type Model = z.output<typeof fieldsSchema>;
export type ModelFactor = z.output<typeof factorSchema>;
export type ModelIndicator = z.output<typeof indicatorSchema>;
export type ModelBranch = z.output<typeof branchSchema>;
export type ModelCluster = z.output<typeof clusterSchema>;
export type LeftOut = z.output<typeof leftOutSchema>;
export type LevelDiagnostics = z.output<typeof levelSchema>;

export function componentNamesOf(factors: readonly ModelFactor[]): string[] {
  return factors.flatMap((factor) => factor.components.map((component) => component.name));
}

/** Cluster 1 comes first. */
export function clustersOf(model: Pick<Model, 'branches'>): ModelCluster[] {
  return model.branches.flatMap((branch) => branch.clusters);
}

function* disagreements(model: Model): Generator<string> {
  const names = model.factors.flatMap((factor) => factor.indicators.map(({ name }) => name));
  for (const name of names.filter((each, at) => names.indexOf(each) < at)) yield `${name} is listed twice`;
  for (const factor of model.factors) {
    for (const { name } of factor.indicators) {
      if (findIndicator(name)?.factor !== factor.name) yield `${name} is not an indicator of ${factor.name}`;
    }
    if (factor.components.length > factor.indicators.length) yield `${factor.name} has more components than indicators`;
    for (const { name, loadings } of factor.components) {
      if (loadings.length === factor.indicators.length) continue;
      yield `${name} has ${loadings.length} loadings for ${factor.indicators.length} indicators`;
    }
  }
  const width = componentNamesOf(model.factors).length;
  if (model.min_components > width) yield `min_components exceeds the ${width} components`;
  for (const { centroid } of [...model.branches, ...clustersOf(model)]) {
    if (centroid.length !== width) yield `a centroid has ${centroid.length} coordinates for ${width} components`;
  }
}

const headerSchema = z.object({ format: z.literal(MODEL_FORMAT), version: z.int() });

/** `source` says where the value came from, such as a file's path. */
export function parseModel(value: unknown, source: string): Model {
  const header = headerSchema.safeParse(value);
  if (!header.success) throw new InputError(`${source} is not a Tailwatch model. Make one with "tailwatch fit".`);
  if (header.data.version > MODEL_VERSION) {
    throw new InputError(
      `${source} is a model of version ${header.data.version}, newer than the version ${MODEL_VERSION} that this ` +
        'program reads. Upgrade Tailwatch, or fit the model again with this one.',
    );
  }
  const model = validate(fieldsSchema, value, source);
  const [fault] = disagreements(model);
  if (fault) throw new InputError(`${source} is damaged: ${fault}. Restore it, or fit the model again.`);
  return model;
}

export function serializeModel(model: Model): string {
  return `${JSON.stringify(model, null, 2)}\n`;
}

/** Adds the format and the id, and passes the model through JSON so that it equals what its file will give back. */
export function completeModel(content: Omit<Model, 'format' | 'version' | 'id'>): Model {
  const draft = JSON.stringify({ ...content, format: MODEL_FORMAT, version: MODEL_VERSION, id: '-' });
  const model = fieldsSchema.parse(JSON.parse(draft));
  return { ...model, id: createHash('sha256').update(JSON.stringify(model)).digest('hex').slice(0, 12) };
}
