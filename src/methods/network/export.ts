import { csvLine } from '../../core/csv.js';
import type { Graph, GraphBank, GraphEdge } from './graph.js';

type Attributes<Owner> = { [Name in keyof Owner]?: 'double' | 'int' | 'string' | 'boolean' };
type Value = string | number | boolean | null;

const BANK_ATTRIBUTES = {
  transmission: 'double',
  reception: 'double',
  net: 'double',
  contribution: 'double',
  size: 'double',
  out_degree: 'int',
  in_degree: 'int',
  betweenness: 'double',
  eigenvector: 'double',
  name: 'string',
  country: 'string',
  region: 'string',
} satisfies Attributes<GraphBank>;

const EDGE_ATTRIBUTES = { weight: 'double', q: 'double', p: 'double' } satisfies Attributes<GraphEdge>;

const GRAPH_ATTRIBUTES = {
  window_from: 'string',
  window_to: 'string',
  index: 'double',
  density: 'double',
  threshold: 'double',
  simulated: 'boolean',
};

export const BANK_COLUMNS = ['id', ...Object.keys(BANK_ATTRIBUTES)] as (keyof GraphBank)[];
const EDGE_COLUMNS = ['from', 'to', ...Object.keys(EDGE_ATTRIBUTES)] as (keyof GraphEdge)[];

function* asCsv(graph: Graph): Generator<string> {
  yield csvLine(EDGE_COLUMNS);
  for (const edge of graph.edges) yield csvLine(EDGE_COLUMNS.map((column) => edge[column]));
}

function* asJson(graph: Graph): Generator<string> {
  yield `${JSON.stringify(graph, null, 2)}\n`;
}

/** Characters that XML cannot hold, not even as references. */
const NOT_IN_XML = /[^\t\n\r\u0020-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

function xml(value: Value): string {
  return String(value)
    .replace(NOT_IN_XML, '\uFFFD')
    .replace(/[&<>"'\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function* keys(owner: string, attributes: Record<string, string>): Generator<string> {
  for (const [name, type] of Object.entries(attributes)) {
    yield `  <key id="${name}" for="${owner}" attr.name="${name}" attr.type="${type}"/>\n`;
  }
}

/** GraphML says that a value is missing by leaving it out. */
function data<Name extends string>(attributes: Record<Name, string>, values: Record<NoInfer<Name>, Value>): string {
  return (Object.keys(attributes) as Name[])
    .filter((name) => values[name] !== null)
    .map((name) => `<data key="${name}">${xml(values[name])}</data>`)
    .join('');
}

function* asGraphml(graph: Graph): Generator<string> {
  yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n';
  yield* keys('graph', GRAPH_ATTRIBUTES);
  yield* keys('node', BANK_ATTRIBUTES);
  yield* keys('edge', EDGE_ATTRIBUTES);
  yield '  <graph id="network" edgedefault="directed">\n';
  yield `    ${data(GRAPH_ATTRIBUTES, { ...graph, window_from: graph.window.from, window_to: graph.window.to })}\n`;
  for (const bank of graph.banks) yield `    <node id="${xml(bank.id)}">${data(BANK_ATTRIBUTES, bank)}</node>\n`;
  for (const edge of graph.edges) {
    yield `    <edge source="${xml(edge.from)}" target="${xml(edge.to)}">${data(EDGE_ATTRIBUTES, edge)}</edge>\n`;
  }
  yield '  </graph>\n</graphml>\n';
}

const WRITERS = { csv: asCsv, json: asJson, graphml: asGraphml };

export type GraphFormat = keyof typeof WRITERS;
export const GRAPH_FORMATS = Object.keys(WRITERS) as GraphFormat[];

/** The text of a file, in pieces. CSV holds the edges alone. */
export function exportGraph(graph: Graph, format: GraphFormat): Iterable<string> {
  return WRITERS[format](graph);
}
