// The library. Every name here is a promise, and is described in docs/reference/library.md.
export { fit, grades, indicators, network, rank, replay, type IndicatorRow, type Period } from './library.js';
export { InputError } from './core/errors.js';
export type { Dataset } from './core/data.js';
export { readDataFolder } from './files/data-folder.js';
export { simulateDataset } from './studies/simulation/simulate.js';
export { describeIndicators } from './methods/indicators/catalogue.js';
export { parseModel, serializeModel, type Model } from './methods/clusters/model-file.js';
export type { GradeRow } from './methods/grade/history.js';
export type { RankRow } from './monitor/views/banks.js';
export type { EventOf, MonitorEvent } from './protocol/events.js';
export { readGsibDenominators, readGsibRecords } from './files/gsib-tables.js';
export { scoreGsibs } from './methods/gsib/scores.js';
export { readSoundnessTables, readSoundnessTargets } from './files/soundness-tables.js';
export { soundnessIndex } from './methods/soundness/soundness.js';
