// The library. Every name here is a promise, and is described in docs/library.md.
export { fit, indicators, network, rank, replay, type IndicatorRow, type Period } from './library.js';
export { InputError } from './core/errors.js';
export type { Dataset } from './core/data.js';
export { readDataFolder } from './input/data-folder.js';
export { simulateDataset } from './simulation/simulate.js';
export { describeIndicators } from './indicators/catalogue.js';
export { parseModel, serializeModel, type Model } from './model/model-file.js';
export type { RankRow } from './monitor/views/banks.js';
export type { EventOf, MonitorEvent } from './protocol/events.js';
export { readGsibDenominators, readGsibRecords } from './input/gsib-tables.js';
export { scoreGsibs } from './gsib/scores.js';
export { readSoundnessTables, readSoundnessTargets } from './input/soundness-tables.js';
export { soundnessIndex } from './soundness/soundness.js';
