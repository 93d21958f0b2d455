// The script of a bank run: one bank slides and collapses, and doubt spreads to its peers one after another.
import { RUN_VICTIM, type Profile } from './universe.js';

/** What the run does to one bank, by the number of the date. */
export interface Distress {
  from: number;
  /** What its own volatility is multiplied by from then on. */
  volatility: number;
  /** A daily log return. */
  drift: number;
  /** Simple returns. On such a date nothing else moves the bank. */
  falls: Map<number, number>;
  /** The dates on which it does not trade. */
  halted: number[];
}

export interface BankRun {
  victim: number;
  collapseAt: number;
  /** By the bank's place. */
  distress: Map<number, Distress>;
}

/** The course of a run. Its moments are shares of the run's length, from 0 to 1. */
export interface RunScript {
  /** Pairs of a moment and the victim's fall on that date. */
  slide: [number, number][];
  collapseAt: number;
  /** For how many dates after its collapse the victim is halted. */
  haltedDates: number;
  /** When each peer is first hit. */
  peerOnsets: number[];
}

export const SLOW_RUN: RunScript = {
  slide: [
    [0, -0.06],
    [0.03, -0.14],
    [0.05, -0.18],
    [0.15, -0.11],
    [0.27, -0.16],
    [0.4, -0.2],
  ],
  collapseAt: 0.55,
  haltedDates: 0,
  peerOnsets: [0.07, 0.2, 0.34, 0.47, 0.56, 0.7, 0.84],
};

const COLLAPSE = [-0.58, -0.41, 0.12, -0.3];
const PEER_FALLS = [-0.11, -0.16, 0.05, -0.13];
const PEER_FALL_ON_COLLAPSE = -0.12;

/** A few of the banks most like the victim, its compatriots first. */
function peersOf(victim: number, profiles: readonly Profile[], most: number): number[] {
  const { market, size, fragility } = profiles[victim];
  const unlikeness = (peer: Profile): number =>
    Number(peer.market !== market) + Math.abs(peer.size - size) / 2 + Math.abs(peer.fragility - fragility);
  return profiles
    .map((_, place) => place)
    .filter((place) => place !== victim && profiles[place].bank.until === undefined)
    .sort((left, right) => unlikeness(profiles[left]) - unlikeness(profiles[right]))
    .slice(0, Math.min(most, Math.floor(profiles.length / 5)));
}

/** `nextOpen` gives the first date from a given one on which the victim trades. */
export function scriptBankRun(
  profiles: readonly Profile[],
  { start, length, script }: { start: number; length: number; script: RunScript },
  nextOpen: (profile: Profile, at: number) => number,
): BankRun {
  const victim = Math.min(RUN_VICTIM, profiles.length - 1);
  const dateAt = (progress: number): number => start + Math.round(progress * length);
  const inARow = (first: number, falls: number[]): [number, number][] => falls.map((fall, at) => [first + at, fall]);
  const collapseAt = nextOpen(profiles[victim], dateAt(script.collapseAt));

  const slide = script.slide.map(([progress, fall]): [number, number] => [dateAt(progress), fall]);
  const falls = new Map([...slide, ...inARow(collapseAt, COLLAPSE)]);
  const halted = Array.from({ length: script.haltedDates }, (_, at) => collapseAt + 1 + at);
  const distress = new Map([[victim, { from: start, volatility: 3, drift: -0.4 / length, falls, halted }]]);
  peersOf(victim, profiles, script.peerOnsets.length).forEach((peer, turn) => {
    const from = dateAt(script.peerOnsets[turn]);
    const peerFalls = new Map([[collapseAt + 1, PEER_FALL_ON_COLLAPSE], ...inARow(from, PEER_FALLS)]);
    distress.set(peer, { from, volatility: 2.5, drift: -0.2 / length, falls: peerFalls, halted: [] });
  });
  return { victim, collapseAt, distress };
}
