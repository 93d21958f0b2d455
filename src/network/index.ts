export { politisWhite } from './block-length.js';
export { bootstrapInWorkers, runBootstrap, type BootstrapJob, type BootstrapOptions } from './bootstrap.js';
export { estimateNetwork, pairsOf, type NetworkEstimate, type Pair, type WindowScope } from './estimate.js';
export { exportGraph, type GraphFormat } from './export.js';
export { graphOf, thresholdGraph, type Graph } from './graph.js';
export { nextLeaders } from './leaders.js';
export { quantilogramsOf, type Quantilograms } from './quantilogram.js';
export { rollingNetwork, type RollingDate } from './rolling.js';
export { NetworkTracker, type FrozenEdges, type NetworkClose, type NetworkView, type TrackerState } from './tracker.js';
