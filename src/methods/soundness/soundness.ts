// The financial soundness index. Each year, a country's two indexes are Σ loading × z over its variables, where z is
// the standardised change since the year before and the loadings are those of the first two principal components.
// Example: where capital ratios change by 1, 0, −1, 2 and bad loans by −1, 1, 2, 0, plain PCA gives the four countries
// a first index of 1.10, −0.55, −1.64, 1.10.
// Reference: Bitetto et al., section 3.
import { principalComponents, type Component, type PcaMethod } from './components.js';
import { buildFeatures, type Features } from './features.js';
import { bestImputation, heldOutErrors, impute, meanScaledError } from './imputation.js';
import type { Imputation, ImputationOptions } from './imputation.js';
import { ANCHOR, buildPanel, type CountryRow, type CountryYearRow, type Panel, type PanelOptions } from './panel.js';
import type { SparseOptions } from './sparse-pca.js';

export interface SoundnessTables {
  /** Financial soundness indicators, in levels. */
  indicators: readonly CountryYearRow[];
  statics?: readonly CountryRow[];
}

export interface SoundnessOptions extends PanelOptions, ImputationOptions, SparseOptions {
  /** By default, the one with the lower held-out error. */
  imputation?: Imputation;
  /** Robust by default. */
  pca?: PcaMethod;
}

export interface SoundnessYear {
  year: number;
  /** The two indexes. Their scores follow `countries`, and their loadings `variables`. */
  components: Component[];
}

export interface Soundness extends Omit<Features, 'years'> {
  years: SoundnessYear[];
}

function chooseImputation(panel: Panel, options: SoundnessOptions): Imputation {
  const errors = heldOutErrors(panel, options);
  const [tensor, svd] = (['tensor', 'svd'] as const).map((method) => meanScaledError(errors, method).toFixed(3));
  options.note?.(`Held-out error, in standard deviations: tensor ${tensor}, svd ${svd}.`);
  return bestImputation(errors);
}

export function completePanel(panel: Panel, options: SoundnessOptions = {}): Panel {
  const gaps = panel.values.filter(Number.isNaN).length;
  if (gaps === 0) return panel;
  const method = options.imputation ?? chooseImputation(panel, options);
  const completed = impute(panel, method, options);
  options.note?.(`Imputed ${gaps} of ${panel.values.length} cells of ${panel.countries.length} countries (${method}).`);
  return completed;
}

/** All that comes before PCA: choose the countries, impute, take differences and standardise. */
export function soundnessFeatures(tables: SoundnessTables, options: SoundnessOptions = {}): Features {
  return buildFeatures(completePanel(buildPanel(tables.indicators, options), options), tables.statics ?? [], options);
}

/** The static variables' part of a component's squared loadings, on average over the years. */
export function staticShare({ indicators, years }: Soundness, component: number): number {
  const loadings = years.flatMap(({ components }) => components[component].loadings.slice(indicators.length));
  return loadings.reduce((sum, loading) => sum + loading ** 2, 0) / years.length;
}

export function indexOfFeatures(features: Features, options: SoundnessOptions = {}): Soundness {
  const anchor = features.variables.indexOf(ANCHOR);
  const years = features.years.map(({ year, data }) => {
    const solver = { ...options, subject: `the data of ${year}` };
    return { year, components: principalComponents(data, options.pca ?? 'robust', anchor, solver) };
  });
  const index = { ...features, years };
  const shares = [0, 1].map((component) => staticShare(index, component));
  if (shares.some((share) => share > 0.5)) {
    const [first, second] = shares.map((share) => `${Math.round(share * 100)}%`);
    options.note?.(
      `Static variables carry ${first} of index1 and ${second} of index2. Leave them out for an index of the banks alone.`,
    );
  }
  return index;
}

export function soundnessIndex(tables: SoundnessTables, options: SoundnessOptions = {}): Soundness {
  return indexOfFeatures(soundnessFeatures(tables, options), options);
}

export function binaryIndex(score: number, threshold = 0): 0 | 1 {
  return score > threshold ? 1 : 0;
}
