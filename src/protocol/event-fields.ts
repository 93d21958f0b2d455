// The parts that the events' schemas are built from.
import { z } from 'zod';
import { driverSchema, figure, grade, isoDate, isoTime, level, SEVERITIES, DIRECTIONS, SCHEMES } from './fields.js';
import { GRADES, SHOCK_KINDS } from './grades.js';

/** The fields that every event has, beside its `type`. */
export const commonFields = {
  seq: z.int().describe('Its place in the log, which has no gaps'),
  id: z.string().describe('Derived from its content, and so the same live and in replay'),
  date: isoDate.describe('The trading date that it concerns'),
  time: isoTime.describe('When it was logged'),
  severity: z.enum(SEVERITIES).describe('How grave it is. Each type has its own rule'),
  page: z.boolean().describe('Whether it calls for a person. An event that confirms a page does not page again'),
};

const aboutBank = {
  bank: z.string().describe("The bank's id"),
  name: z.string(),
  country: z.string().nullable(),
  region: z.string().nullable(),
};

const cause = z
  .enum(['market', 'refit', 'model', 'correction'])
  .describe("New data, ART's monthly refit, a model swap, or corrected data");

const status = z
  .enum(['provisional', 'confirmed', 'withdrawn'])
  .describe('News from quotes is provisional, until the close confirms or withdraws it');

const marketBasis = z
  .enum(['median', 'index'])
  .describe("Whether the market's move is its median bank's, or its index's");

/** What a change of grade and a shock both say of the bank's move. */
const bankMove = {
  ...aboutBank,
  status,
  cause,
  price: z.number(),
  return: figure.describe('From its previous close'),
  market_return: figure.describe('The return of the banks with the same national index'),
  market_basis: marketBasis,
  grade_rank: level.describe('Its place by the probability of collapse; 1 is the riskiest'),
  graded: z.int().describe('How many banks have a grade'),
  possible_split: figure.describe('The usual split ratio that would explain the fall, as 2 for two-for-one'),
  systemic: z
    .array(z.enum(['art', 'network']))
    .describe('Whether it is in the top ART class, or (on a provisional event) a leading transmitter'),
};

/** What the `fields` of each declaration in events.ts is given. */
export const fieldKit = {
  z,
  aboutBank,
  perhapsAboutBank: z.object(aboutBank).partial().shape,
  bankMove,
  cause,
  status,
  marketBasis,
  figure,
  level,
  grade,
  knownGrade: z.enum(GRADES),
  scheme: z.enum(SCHEMES).describe('`cluster` for a rating, and `art` for an ART class'),
  direction: z.enum(DIRECTIONS),
  shockKind: z.enum(SHOCK_KINDS).describe('A fall within one day, or over several'),
  score: figure.describe('Its risk score under the cluster model; higher is riskier'),
  drivers: z.array(driverSchema).describe('The factors that moved it most, with their indicators before and after'),
};

export type FieldKit = typeof fieldKit;
export type ValuesOf<Fields extends z.ZodRawShape> = z.output<z.ZodObject<Fields>>;
export type CommonValues = ValuesOf<typeof commonFields>;
